/** @type {import('next').NextConfig} */
export default {
  // Only needed if a route imports theme-scss, whose workers and native modules cannot be bundled.
  serverExternalPackages: ['theme-scss'],
};
