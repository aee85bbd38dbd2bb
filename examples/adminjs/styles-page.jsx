/** The page of theme-scss, as a page of AdminJS. In a frame it leaves out its own header. */
export default function StylesPage() {
  return <iframe title="Styles" src="/styles" style={{ flex: 1, width: '100%', height: '100%', border: 0 }} />;
}
