import react from '@vitejs/plugin-react';
import blockyard from 'blockyard/vite';
import { defineConfig } from 'vite';

export default defineConfig({ plugins: [react(), blockyard()] });
