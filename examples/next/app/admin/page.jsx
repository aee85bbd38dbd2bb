import Link from 'next/link';

export default function Admin() {
  return (
    <main>
      <h1>Admin</h1>
      <nav>
        <Link href="/">View the site</Link>
        {/* This page is not one of Next's, so it gets a plain link. */}
        <a href="/admin/scss">Theme styles</a>
      </nav>
    </main>
  );
}
