export default {
  // The page's <base> says where the console is, which may be under a proxy's path.
  base: './',
  // The api puts a new one in its place in each reply.
  html: { cspNonce: 'CSP_NONCE' },
  build: {
    // The page's policy admits no data: URLs.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    chunkSizeWarningLimit: 700,
    // "use client" means nothing without server rendering.
    rolldownOptions: { checks: { moduleLevelDirective: false } },
  },
};
