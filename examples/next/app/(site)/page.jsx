import Link from 'next/link';

export default function Home() {
  return (
    <main>
      <h1>A Next site</h1>
      <p>This page is static and names no stylesheet. The link is added when the page is sent.</p>
      <Link href="/about">About</Link>
    </main>
  );
}
