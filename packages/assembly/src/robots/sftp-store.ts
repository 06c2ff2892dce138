import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { credentialsName, integer, matching, text } from './params.ts';
import { storeParams } from './store-params.ts';

/** A name, an IPv4 address, or an IPv6 one, which has two colons or more. */
const HOST = /^([\w.-]{1,253}|(\w{0,4}:){2,7}[\w.]{0,15})$/;
const HOST_ERROR = 'a host name or an address, without a scheme or a port';
const MODE_ERROR = 'three octal digits such as "644", or "auto"';

export const sftpStore = defineRobot({
  name: '/sftp/store',
  summary: 'Exports files to an SFTP server.',
  service: 'transfer',
  takes: 'one',
  stores: true,
  params: z.object({
    credentials: credentialsName().describe('Stored values of these parameters.'),
    host: matching(HOST, HOST_ERROR).optional().describe("The server's name or address."),
    port: integer(1, 65_535).default(22).describe("The server's port."),
    user: text().optional().describe('Who to log in as.'),
    private_key: z
      .string()
      .optional()
      .describe('An OpenSSH or PEM key without a passphrase. It or `password` is required.'),
    password: text().optional().describe("The user's password."),
    host_key: z
      .string()
      .optional()
      .describe(
        'The output of `ssh-keyscan <host>`, or `SHA256:` fingerprints. A server with another key is refused before the login. By default any key.',
      ),
    ...storeParams,
    url_template: z
      .string()
      .default('http://{HOST}/{PATH}')
      .describe('The `url` that shows under the step that made the file.'),
    ssl_url_template: z
      .string()
      .default('https://{HOST}/{PATH}')
      .describe('The same for `ssl_url`.'),
    file_chmod: matching(/^(0?[0-7]{3}|auto)$/, MODE_ERROR)
      .default('auto')
      .describe("The file's permissions. `auto` leaves them to the server."),
  }),
  secrets: ['private_key', 'password'],
  steering: ['port', 'user', 'host_key'],
  unsupported: {
    public_key: 'Millrace has no key pair of its own: give `private_key` or `password`.',
  },
});
