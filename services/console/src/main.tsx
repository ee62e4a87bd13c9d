import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Router } from 'wouter';
import { queries } from './api/calls';
import { askOtherTabs } from './api/session';
import { App } from './shell/app';
import { applyTheme, savedTheme } from './shell/theme';

applyTheme(savedTheme());
await askOtherTabs();

const root = document.getElementById('console');
if (root)
  createRoot(root).render(
    <StrictMode>
      <QueryClientProvider client={queries}>
        <Router base="/console">
          <App />
        </Router>
      </QueryClientProvider>
    </StrictMode>,
  );
