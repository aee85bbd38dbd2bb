import { useEffect } from 'preact/hooks';

/** Makes the browser ask before the admin leaves the page with unsaved edits. */
export function useLeaveWarning(dirty: boolean): void {
  useEffect(() => {
    if (!dirty) return;
    const askFirst = (event: Event): void => event.preventDefault();
    window.addEventListener('beforeunload', askFirst);
    return () => window.removeEventListener('beforeunload', askFirst);
  }, [dirty]);
}
