/**
 * A Python program that runs OpenStack Swift's four servers in one process, on free loopback ports,
 * with its S3 API in front. Its arguments are a folder, an access key, a secret and a region.
 */
export const SWIFT_PROGRAM = `
import os, sys
import eventlet, eventlet.wsgi
from swift.common import utils
utils.HASH_PATH_SUFFIX, utils.HASH_PATH_PREFIX = b'tests', b'tests'
utils.eventlet_monkey_patch()
from swift.account.server import AccountController
from swift.common.ring import RingBuilder
from swift.common.wsgi import SwiftHttpProtocol, loadapp
from swift.container.server import ContainerController
from swift.obj.server import ObjectController

root, key, secret, region = sys.argv[1:]
os.makedirs(root + '/devices/disk')

def serve(app):
    socket = eventlet.listen(('127.0.0.1', 0))
    eventlet.spawn(eventlet.wsgi.server, socket, app, protocol=SwiftHttpProtocol,
                   log=utils.NullLogger(), capitalize_response_headers=False)
    return socket.getsockname()[1]

conf = {'devices': root + '/devices', 'mount_check': 'false', 'swift_dir': root}
for name, server in [('account', AccountController), ('container', ContainerController),
                     ('object', ObjectController)]:
    ring = RingBuilder(1, 1, 1)
    ring.add_dev({'id': 0, 'region': 1, 'zone': 1, 'ip': '127.0.0.1', 'port': serve(server(conf)),
                  'device': 'disk', 'weight': 1})
    ring.rebalance()
    ring.get_ring().save(f'{root}/{name}.ring.gz')

with open(root + '/proxy.conf', 'w') as file:
    file.write(f'''
[DEFAULT]
swift_dir = {root}
[pipeline:main]
pipeline = catch_errors s3api tempauth bulk slo proxy-server
[app:proxy-server]
use = egg:swift#proxy
account_autocreate = true
node_timeout = 60
conn_timeout = 60
[filter:catch_errors]
use = egg:swift#catch_errors
[filter:s3api]
use = egg:swift#s3api
max_bucket_listing = 5
location = {region}
[filter:tempauth]
use = egg:swift#tempauth
user_{key.replace(':', '_')} = {secret} .admin
[filter:bulk]
use = egg:swift#bulk
[filter:slo]
use = egg:swift#slo
''')
proxy = loadapp(root + '/proxy.conf')

class NoCache:
    """Swift insists on a cache, and works with one that forgets everything."""
    def __getattr__(self, name):
        return lambda *args, **options: None

def app(env, start_response):
    env['swift.cache'] = NoCache()
    return proxy(env, start_response)

print('Listening on', serve(app), flush=True)
parent = os.getppid()
while os.getppid() == parent:
    eventlet.sleep(1)
`;
