declare module 'plotly.js-strict-dist-min' {
  const plotly: typeof import('plotly.js');
  export default plotly;
}

interface Window {
  /** Set by Electron's preload script. */
  cardbench?: import('../main/api/contract.ts').Transport;
}
