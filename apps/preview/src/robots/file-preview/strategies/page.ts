import { MediaError } from '@millrace/media';
import type { Strategy } from '../strategy.ts';

export const page: Strategy = () => Promise.reject(new MediaError('Millrace does not support this strategy'));
