import { findLanguage } from './navigation/localize.ts';

const en = {
  skip: 'Skip to content',
  menu: 'Menu',
  close: 'Close',
  mainNavigation: 'Main',
  sidebar: 'Sidebar',
  footerNavigation: 'Footer',
  language: 'Language',
  theme: 'Theme',
  themes: { system: 'System', light: 'Light', dark: 'Dark' },
  signIn: 'Sign in',
  signOut: 'Sign out',
  signOutFailed: 'You are still signed in. Check your connection and try again.',
  account: 'Account',
  profile: 'Profile',
  console: 'Console',
  switchAccount: 'Switch account',
  roles: { owner: 'Owner', admin: 'Admin', member: 'Member', guest: 'Guest' },
  domainTitle: 'Check this address',
  domainWarning: (domain: string): string =>
    `${domain} is not one of this app's addresses. Do not sign in or enter personal details unless you trust it.`,
  goTo: (domain: string): string => `Go to ${domain}`,
  stay: 'Stay here',
};

export type Text = typeof en;

const zh: Text = {
  skip: '跳到正文',
  menu: '菜单',
  close: '关闭',
  mainNavigation: '主导航',
  sidebar: '侧边栏',
  footerNavigation: '页脚',
  language: '语言',
  theme: '主题',
  themes: { system: '跟随系统', light: '浅色', dark: '深色' },
  signIn: '登录',
  signOut: '退出登录',
  signOutFailed: '尚未退出登录。请检查网络后重试。',
  account: '账户',
  profile: '个人资料',
  console: '控制台',
  switchAccount: '切换账户',
  roles: { owner: '所有者', admin: '管理员', member: '成员', guest: '访客' },
  domainTitle: '请核对此地址',
  domainWarning: (domain) => `${domain} 不是此应用的地址。除非你信任它，否则请勿登录或填写个人信息。`,
  goTo: (domain) => `前往 ${domain}`,
  stay: '留在此处',
};

export function textFor(locale: string): Text {
  return findLanguage(['zh'], [locale]) ? zh : en;
}
