/** Safe as an element's text, and inside an attribute's double quotes. */
export function xmlText(text: string | number): string {
  return String(text).replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
