/** Reads a `/metrics` page. */
export async function scrape(url, headers = {}) {
  const response = await fetch(`${url}/metrics`, { headers });
  expect(response.status).toBe(200);
  const text = await response.text();
  const samples = [...text.matchAll(/^(\w+)(?:\{(.*)\})? (\S+)$/gm)].map(
    ([, name, labels = '', value]) => ({
      name,
      labels: Object.fromEntries([...labels.matchAll(/(\w+)="([^"]*)"/g)].map((m) => m.slice(1))),
      value: Number(value),
    }),
  );
  /** The sum of a metric's samples that have these labels. */
  const sum = (name, labels = {}) =>
    samples
      .filter((sample) => sample.name === name)
      .filter((sample) => Object.keys(labels).every((key) => sample.labels[key] === labels[key]))
      .reduce((total, { value }) => total + value, 0);
  return { text, samples, sum };
}
