import { Stack } from '@mantine/core';
import { useIntersection } from '@mantine/hooks';
import type { PDFDocumentProxy } from 'pdfjs-dist';
import workerUrl from 'pdfjs-dist/build/pdf.worker.min.mjs?url';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { messageOf } from '../../core/errors.ts';
import { Problem } from '../parts/notices.tsx';

const PAGE_WIDTH_PX = 760;

/** Drawn only while in view, so that a long report costs no more than a short one. */
function Page({ pdf, number }: { pdf: PDFDocumentProxy; number: number }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { ref, entry } = useIntersection();
  const inView = entry?.isIntersecting;
  useEffect(() => {
    if (!inView) return;
    const drawing = pdf.getPage(number).then((page) => {
      if (!canvas.current) return undefined;
      const viewport = page.getViewport({
        scale: (PAGE_WIDTH_PX * Math.max(1.5, devicePixelRatio)) / page.getViewport({ scale: 1 }).width,
      });
      Object.assign(canvas.current, { width: viewport.width, height: viewport.height });
      return page.render({ canvas: canvas.current, viewport });
    });
    // Scrolling on, or a newer draft, cancels the drawing.
    drawing.then((task) => task?.promise).catch(() => undefined);
    return () =>
      void drawing.then(
        (task) => task?.cancel(),
        () => undefined,
      );
  }, [pdf, number, inView]);
  return (
    <div
      ref={ref}
      style={{
        width: '100%',
        maxWidth: PAGE_WIDTH_PX,
        aspectRatio: '210 / 297',
        background: 'white',
        boxShadow: '0 0 0 1px var(--rule)',
      }}
    >
      {inView && (
        <canvas ref={canvas} role="img" aria-label={`Page ${number}`} style={{ width: '100%', display: 'block' }} />
      )}
    </div>
  );
}

export function PdfPages({ bytes }: { bytes: Uint8Array }): ReactNode {
  const [pdf, setPdf] = useState<PDFDocumentProxy>();
  const [problem, setProblem] = useState<string>();
  useEffect(() => {
    let current = true;
    const loading = import('pdfjs-dist').then((pdfjs) => {
      pdfjs.GlobalWorkerOptions.workerSrc = workerUrl;
      // pdf.js takes its buffer away to a worker.
      return pdfjs.getDocument({ data: bytes.slice() });
    });
    loading
      .then((task) => task.promise)
      .then(
        (loaded) => current && setPdf(loaded),
        (error: unknown) => current && setProblem(`The preview failed: ${messageOf(error)}`),
      );
    return () => {
      current = false;
      loading.then((task) => task.destroy()).catch(() => undefined);
    };
  }, [bytes]);
  const numbers = Array.from({ length: pdf?.numPages ?? 0 }, (_, index) => index + 1);
  return (
    <Stack align="center">
      <Problem text={problem} />
      {pdf && numbers.map((number) => <Page key={number} pdf={pdf} number={number} />)}
    </Stack>
  );
}
