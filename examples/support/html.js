// Pages as template literals. Whatever is put into one is escaped, unless it is itself `html`.
class Html {
  constructor(text) {
    this.text = text;
  }
}

function markupOf(value) {
  if (value instanceof Html) return value.text;
  if (Array.isArray(value)) return value.map(markupOf).join('');
  return String(value ?? '').replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

export function html(strings, ...values) {
  return new Html(String.raw({ raw: strings }, ...values.map(markupOf)));
}

export function page(title, content, status = 200) {
  const { text } = html`<!doctype html>
    <html lang="en">
      <meta name="viewport" content="width=device-width, initial-scale=1" />
      <title>${title}</title>
      <link rel="icon" href="data:," />
      <link rel="stylesheet" href="/style.css" />
      <header><a href="/">Millrace example</a></header>
      <main>
        <h1>${title}</h1>
        ${content}
      </main>
    </html>`;
  return new Response(text, { status, headers: { 'Content-Type': 'text/html; charset=utf-8' } });
}

/** An image of a status, with its size. */
export function figure({ url, meta }, label) {
  return html`<figure>
    <img src="${url}" alt="${label}" width="${meta.width}" height="${meta.height}" />
    <figcaption><a href="${url}">${label}</a> ${meta.width} × ${meta.height}</figcaption>
  </figure>`;
}
