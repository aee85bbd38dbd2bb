// The site and the admin area each have a root layout, and there is none above them. Next loads a new document when a
// <Link> leads from one root layout to another, so each area gets its own stylesheets.
export const metadata = { title: 'A Next site' };

export default function SiteLayout({ children }) {
  return (
    <html lang="en">
      <body>{children}</body>
    </html>
  );
}
