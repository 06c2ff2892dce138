export const ondemandSteps = (importer, params) => ({
  import: { ...importer, return_file_stubs: true },
  vod: { robot: '/video/ondemand', use: 'import', ...params },
  serve: { robot: '/file/serve', use: 'vod' },
});

export async function bytesAt(url) {
  const response = await fetch(url);
  const bytes = Buffer.from(await response.arrayBuffer());
  if (response.status !== 200) throw new Error(`HTTP ${response.status}: ${bytes}`);
  return bytes;
}

export async function statusAt(url) {
  const response = await fetch(url);
  await response.arrayBuffer();
  return response.status;
}

/** The links of a playlist, resolved as a player resolves them. */
export async function linksAt(url) {
  const lines = String(await bytesAt(url)).split('\n');
  return lines.filter((line) => /^[^#]/.test(line)).map((line) => new URL(line, url));
}
