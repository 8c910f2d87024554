export { Footer, Footer as default, type FooterProps } from '../layout/footer.tsx';
