import { newBucket, sharedServer } from '@millrace/testing';
import sharp from 'sharp';
import { assemblyStatusSchema } from 'transloadit';
import { Client, formOf, media, signed, textFile } from './support/client.ts';

it('imports a folder from a bucket, resizes it and stores it, with stored credentials', async () => {
  const bucket = await newBucket({
    'in/landscape.jpg': media('landscape.jpg').content,
    'in/tall/portrait.jpg': media('portrait.jpg').content,
  });
  const client = new Client((await sharedServer()).url);
  const manage = (path, params) => client.call('POST', path, new URLSearchParams(signed(params)));
  await manage('/template_credentials', { name: 'media', type: 's3', content: bucket.credentials });
  const steps = {
    imported: { robot: '/s3/import', credentials: 'media', path: 'in/', recursive: true },
    resized: {
      robot: '/image/resize',
      use: 'imported',
      width: 40,
      height: 40,
      resize_strategy: 'fillcrop',
    },
    stored: {
      robot: '/minio/store',
      use: 'resized',
      credentials: 'media',
      path: 'out${file.original_path}${file.name}',
      sign_urls_for: 600,
    },
  };
  const { id: template_id } = await manage('/templates', { name: 'thumbs', template: { steps } });

  const status = await client.call('POST', '/assemblies?wait=true', formOf({ template_id }));
  delete status.http;
  expect([status.ok, assemblyStatusSchema.safeParse(status).error]).toEqual([
    'ASSEMBLY_COMPLETED',
    undefined,
  ]);
  const { host, bucket: name, secret } = bucket.credentials;
  expect(Object.keys(status.results)).toEqual(['resized']);
  expect(status.results.resized.map(({ url }) => url).sort()).toEqual([
    `${host}/${name}/out/in/landscape.jpg`,
    `${host}/${name}/out/in/tall/portrait.jpg`,
  ]);
  for (const { signed_url } of status.results.resized) {
    const picture = sharp(Buffer.from(await (await fetch(signed_url)).arrayBuffer()));
    expect(await picture.metadata()).toMatchObject({ width: 40, height: 40 });
  }
  expect(JSON.stringify(status) + (await sharedServer()).output).not.toContain(secret);
});

it("lets a public request change the bucket and the path of a template's export", async () => {
  const [usual, other] = await Promise.all([newBucket(), newBucket()]);
  const client = new Client((await sharedServer()).url);
  const steps = {
    hashed: { robot: '/file/hash' },
    store: { robot: '/s3/store', ...usual.credentials },
  };
  const saved = new URLSearchParams(signed({ name: 'export', template: { steps } }));
  const { id: template_id } = await client.call('POST', '/templates', saved);

  const path = '${assembly.id}/${previous_step.name}/${fields.message}/${file.id}.${file.ext}';
  const store = { bucket: other.credentials.bucket, path };
  const params = { template_id, steps: { store }, fields: { message: 'hello' } };
  const form = formOf(params, [textFile('a.txt', 'content')]);
  const { assembly_id: id, uploads } = await client.call('POST', '/assemblies?wait=true', form);
  const { content } = await other.get(`${id}/hashed/hello/${uploads[0].id}.txt`);
  expect(String(content)).toBe('content');
});

it('traces a result back to the file that was imported', async () => {
  const bucket = await newBucket({ 'a.b.txt': 'content' });
  const { results } = await new Client((await sharedServer()).url).run({
    imported: { robot: '/s3/import', ...bucket.credentials, path: '/a.b.txt', result: true },
    packed: { robot: '/file/compress', archive_name: 'packed' },
    traced: {
      robot: '/script/run',
      script:
        '[file.name, file.original_id, file.original_name, file.original_basename, file.original_path]',
    },
  });
  const [{ id }] = results.imported;
  expect(results.traced[0].meta.result).toEqual(['packed.tar', id, 'a.b.txt', 'a.b', '/']);
});
