export default {
  // The page's <base> says where the console is, which may be under a proxy's path.
  base: './',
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
