const MAX_PACKET_BYTES = 1024 * 1024;
/** Of one property. It bounds the patterns below, whatever the packet holds. */
const MAX_CHARACTERS = 8192;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const LAST_CODE_POINT = 0x10ffff;

/**
 * Looks properties up by their usual prefixed names, such as `dc:title`. exifr's parser takes
 * quadratic time on a long word, leaves entities as they are, and reads the title "007" as 7.
 */
export function xmpReader(packet: Buffer | undefined): (name: string) => string[] {
  const xml = packet?.toString('utf8', 0, MAX_PACKET_BYTES) ?? '';
  return (name) => (elementValues(xml, name) ?? attributeValues(xml, name)).map(unescapeXml);
}

/** An element holds text, or a list of items that do. */
function elementValues(xml: string, name: string): string[] | null {
  const start = Math.max(xml.indexOf(`<${name}>`), xml.indexOf(`<${name} `));
  if (start < 0) return null;
  const rest = xml.slice(start, start + MAX_CHARACTERS);
  const element = rest.slice(0, rest.indexOf(`</${name}>`) + 1);
  const texts = [...element.matchAll(/>([^<>]+)</g)].map(([, text = '']) => text);
  return texts.filter((text) => text.trim());
}

function attributeValues(xml: string, name: string): string[] {
  const start = xml.indexOf(`${name}=`);
  if (start < 0) return [];
  const rest = xml.slice(start + name.length + 1, start + MAX_CHARACTERS);
  return /^(["'])(.*?)\1/s.exec(rest)?.slice(2) ?? [];
}

function unescapeXml(text: string): string {
  return text.replace(/&(amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);/g, (entity, name: string) => {
    const code = Number(`0${name.slice(1)}`);
    return ENTITIES[name] ?? (code <= LAST_CODE_POINT ? String.fromCodePoint(code) : entity);
  });
}
