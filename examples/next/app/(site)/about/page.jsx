import Link from 'next/link';
import { connection } from 'next/server';

export default async function About() {
  await connection();
  return (
    <main>
      <h1>About</h1>
      <p>This page is rendered for each request.</p>
      <Link href="/">Home</Link>
    </main>
  );
}
