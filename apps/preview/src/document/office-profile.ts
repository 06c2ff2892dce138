import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

type Settings = Record<string, Record<string, string | number | boolean>>;

/** LibreOffice restarts itself unless this file in the profile names its build. */
const BUILD_FILE = 'user/extensions/buildid';
let build = '';

function settingsFor(proxyPort: number): Settings {
  const proxies = ['HTTP', 'HTTPS', 'FTP'].flatMap((scheme): [string, string | number][] => [
    [`ooInet${scheme}ProxyName`, '127.0.0.1'],
    [`ooInet${scheme}ProxyPort`, proxyPort],
  ]);
  return {
    'Office.Common/Security/Scripting': {
      DisableMacrosExecution: true,
      MacroSecurityLevel: 3,
      // Embedded objects and DDE links, from version 24.2.
      DisableActiveContent: true,
      // Linked pictures, from a file or a URL.
      BlockUntrustedRefererLinks: true,
    },
    // Each has its own number for "never".
    'Office.Writer/Content/Update': { Link: 0 },
    'Office.Calc/Content/Update': { Link: 1 },
    // 2 is a proxy that is set by hand.
    'Inet/Settings': { ooInetProxyType: 2, ooInetNoProxy: '', ...Object.fromEntries(proxies) },
    'Office.Common/Misc': { UseLocking: false, UseOpenCL: false, FirstRun: false },
    // With a new profile or a new version it would copy templates and test its graphics for a second.
    'Setup/Office': { ooSetupInstCompleted: true },
    'Setup/Product': { ooSetupLastVersion: '999.0' },
  };
}

/** A profile for one run, so that runs share no lock and a document leaves nothing for the next. */
export async function writeProfile(folder: string, proxyPort: number): Promise<void> {
  const items = Object.entries(settingsFor(proxyPort)).flatMap(([path, values]) =>
    Object.entries(values).map(
      ([name, value]) =>
        `<item oor:path="/org.openoffice.${path}"><prop oor:name="${name}" oor:op="fuse"><value>${String(value)}</value></prop></item>`,
    ),
  );
  await mkdir(join(folder, dirname(BUILD_FILE)), { recursive: true });
  await writeFile(join(folder, BUILD_FILE), build);
  await writeFile(
    join(folder, 'user/registrymodifications.xcu'),
    `<?xml version="1.0"?><oor:items xmlns:oor="http://openoffice.org/2001/registry">${items.join('')}</oor:items>`,
  );
}

/** Keeps the one thing from a used profile that makes the next start quicker. */
export async function rememberBuild(folder: string): Promise<void> {
  build = await readFile(join(folder, BUILD_FILE), 'latin1').catch(() => build);
}
