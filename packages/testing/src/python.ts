/** Debian's own, which sees Debian's packages and starts without a version manager's delay. */
export const PYTHON = '/usr/bin/python3';
