import { useLocale } from 'blockyard/ui-react';

const en = {
  photos: 'Photos',
  tagline: 'Share photos with the people you like.',
  welcome: (names) => `Welcome to ${new Intl.ListFormat('en').format(names)}, new to the gallery.`,
  add: 'Add photos',
  signIn: 'Sign in to add photos',
  credits: (count) => (count === 1 ? '1 credit left' : `${count || 'No'} credits left`),
  by: (author) => `By ${author}`,
  download: 'Download',
  more: 'More photos',
  mine: 'My photos',
  all: 'All uploads',
  count: (count) => (count === 1 ? '1 photo' : `${count} photos`),
  remove: 'Delete',
  confirm: (title) => `Delete “${title}”?`,
  forGood: 'It leaves the gallery for good.',
  cancel: 'Cancel',
  notRemoved: 'The photo could not be deleted. Try again in a moment.',
  loading: 'Loading…',
  empty: 'No photos yet.',
  missing: 'There is no such photo.',
  failed: 'The photos cannot be loaded. Try again in a moment.',
};

const zh = {
  photos: '照片',
  tagline: '与喜欢的人分享照片。',
  welcome: (names) => `欢迎新成员 ${new Intl.ListFormat('zh').format(names)}。`,
  add: '添加照片',
  signIn: '登录后添加照片',
  credits: (count) => (count > 0 ? `剩余额度 ${count}` : '额度已用完'),
  by: (author) => `作者：${author}`,
  download: '下载',
  more: '更多照片',
  mine: '我的照片',
  all: '全部上传',
  count: (count) => `${count} 张照片`,
  remove: '删除',
  confirm: (title) => `删除“${title}”？`,
  forGood: '删除后无法恢复。',
  cancel: '取消',
  notRemoved: '无法删除照片，请稍后重试。',
  loading: '加载中…',
  empty: '还没有照片。',
  missing: '没有这张照片。',
  failed: '无法加载照片，请稍后重试。',
};

export function useTexts() {
  return useLocale().locale.startsWith('zh') ? zh : en;
}
