const endings = (list: string): string[] => list.split(/\s+/);

const EVERYWHERE = endings(
  'exe com bat cmd scr msi lnk ps1 vbs js jar hta app command desktop appimage sh url jnlp deb rpm flatpakref',
);

/** Elsewhere these open in an editor, or in nothing. */
const BY_SYSTEM: Partial<Record<NodeJS.Platform, string[]>> = {
  win32:
    endings(`py pyw pyc pyz pl rb vbe jse wsf wsh pif cpl msc msp reg chm scf inf application appref-ms appx msix
    appinstaller diagcab settingcontent-ms library-ms search-ms xll iso vhd vhdx`),
  darwin: endings('py pl rb tool terminal workflow scpt pkg mpkg dmg webloc inetloc fileloc mobileconfig'),
};

/** Whether opening a file of this name may run it. Windows ignores dots and spaces at a name's end. */
export function isRunnable(path: string, system = process.platform): boolean {
  const ending = /\.([\w-]+)[. ]*$/.exec(path)?.[1]?.toLowerCase() ?? '';
  return EVERYWHERE.includes(ending) || (BY_SYSTEM[system]?.includes(ending) ?? false);
}
