import { decodeXML } from 'entities/decode';

const MAX_PACKET_BYTES = 1024 * 1024;
/** Of one property. It bounds the patterns below, whatever the packet holds. */
const MAX_CHARACTERS = 8192;

/**
 * Looks properties up by their usual prefixed names, such as `dc:title`. exifr's parser takes
 * quadratic time on a long word, leaves entities as they are, and reads the title "007" as 7.
 */
export function xmpReader(packet: Buffer | undefined): (name: string) => string[] {
  const xml = packet?.toString('utf8', 0, MAX_PACKET_BYTES) ?? '';
  return (name) => (elementValues(xml, name) ?? attributeValues(xml, name)).map(decodeXML);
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
