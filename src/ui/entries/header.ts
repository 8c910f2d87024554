export { Header, Header as default, type HeaderProps } from '../layout/header.tsx';
