import { tempDir } from '@millrace/testing';
import { storageContract } from '../test/contract.ts';
import { DiskStorage } from './disk-storage.ts';

describe.each([false, true])('with sync %s', (sync) => {
  storageContract(() => new DiskStorage(tempDir(), { sync }));
});
