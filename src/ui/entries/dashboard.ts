export { Dashboard, Dashboard as default, type DashboardProps } from '../layout/dashboard.tsx';
