import react from "@vitejs/plugin-react";
import { defineConfig } from "vitest/config";

export default defineConfig({
  plugins: [react()],
  build: {
    outDir: "../backend/heartloop/web/static",
    emptyOutDir: true,
    // The content security policy admits no data: addresses.
    assetsInlineLimit: 0,
    // The bundled libraries ask that their notices travel with them.
    license: { fileName: "licenses.md" },
  },
  server: {
    proxy: { "/api": { target: process.env.HEARTLOOP_URL ?? "http://127.0.0.1:8000" } },
  },
  test: { environment: "happy-dom", setupFiles: "src/testing/setup.ts", env: { TZ: "UTC" } },
});
