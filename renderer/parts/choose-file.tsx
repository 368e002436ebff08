import { Button, type ButtonProps, FileButton } from '@mantine/core';
import { IconFolderOpen } from '@tabler/icons-react';
import { type ReactNode, useRef } from 'react';

interface Props extends ButtonProps {
  accept?: string;
  multiple?: boolean;
  autoFocus?: boolean;
  onFiles(files: [File, ...File[]]): void;
}

/** A button that opens the system's file dialog. The same file can be chosen twice running. */
export function ChooseFile({ accept, multiple, onFiles, ...button }: Props): ReactNode {
  const reset = useRef<() => void>(null);
  const take = (chosen: File | File[] | null): void => {
    const [first, ...rest] = [chosen ?? []].flat();
    if (first) onFiles([first, ...rest]);
    reset.current?.();
  };
  return (
    <FileButton accept={accept} multiple={multiple} resetRef={reset} onChange={take}>
      {(props) => <Button variant="default" leftSection={<IconFolderOpen size={16} />} {...button} {...props} />}
    </FileButton>
  );
}
