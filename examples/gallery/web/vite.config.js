import blockyard from 'blockyard/vite';

export default { plugins: [blockyard()] };
