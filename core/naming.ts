const INITIALS =
  /\b(a[ft]i|atq[ab]|at[rs]|bgt|cid|clk|cwt|dc|egt|eof|esd|fdt|fwt|io|lma|pcd|picc|pps|pxd|rf|rst|sof|tr\d|vcc|vdc|vpp|wtx)\b/g;

/** A stored name, for where it has no label: "loadVoltage" reads "Load voltage", and "pcd.sofLow" "PCD SOF low". */
export function inWords(name: string): string {
  return name
    .replace(/(?<=[a-z\d])[A-Z](?=[a-z])/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/(?<=[a-z])(?=[A-Z]$)|(?<=[a-zA-Z])[-_.]/g, ' ')
    .replace(INITIALS, (word) => word.toUpperCase())
    .replace(/^[a-z](?!\d)/, (letter) => letter.toUpperCase());
}
