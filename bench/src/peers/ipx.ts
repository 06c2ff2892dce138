// ipx as its manual sets it up, for sources on this machine.
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createIPX, createIPXNodeHandler, ipxFSStorage, ipxHttpStorage } from 'ipx';

const ipx = createIPX({
  storage: ipxFSStorage({ dir: process.argv[2] }),
  httpStorage: ipxHttpStorage({ domains: ['127.0.0.1'] }),
});

const server = createServer(createIPXNodeHandler(ipx) as RequestListener).listen(
  0,
  '127.0.0.1',
  () => {
    console.log(String((server.address() as AddressInfo).port));
  },
);
