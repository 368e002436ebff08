import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

export default defineConfig({
  root: 'renderer',
  // The server puts its token in front of every path.
  base: './',
  plugins: [react()],
  build: {
    outDir: '../dist/renderer',
    emptyOutDir: true,
    // The CSP allows no font or script in a data: URL.
    assetsInlineLimit: 0,
    // Plotly, which loads on demand.
    chunkSizeWarningLimit: 6000,
    reportCompressedSize: false,
  },
});
