declare module '*.css';

interface Window {
  desktop?: import('@shared/desktop').Desktop;
}
