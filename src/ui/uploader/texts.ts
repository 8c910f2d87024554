const files = (count: number) => (count === 1 ? '1 file' : `${count} files`);

const en = {
  title: 'Upload files',
  drop: 'Drop files here, or',
  choose: 'Choose files',
  close: 'Close',
  done: 'Done',
  upload: (count: number) => `Upload ${files(count)}`,
  summary: (done: number, count: number) => `${done} of ${count} uploaded`,
  upToSize: (size: string) => `Up to ${size} each`,
  upToCount: (count: number) => `At most ${files(count)}`,
  kinds: { 'image/*': 'Images', 'video/*': 'Videos', 'audio/*': 'Audio', 'text/*': 'Text' } as Record<string, string>,

  paused: 'Paused',
  finishing: 'Finishing…',
  reconnecting: 'Reconnecting…',
  uploaded: 'Uploaded',
  pause: (name: string) => `Pause ${name}`,
  resume: (name: string) => `Resume ${name}`,
  retry: (name: string) => `Retry ${name}`,
  cancel: (name: string) => `Cancel ${name}`,
  remove: (name: string) => `Remove ${name}`,

  notAdded: (name: string, reason: string) => `${name} was not added. ${reason}`,
  more: (count: number) => `${files(count)} more could not be added.`,
  wrongType: (types: string) => `Allowed: ${types}.`,
  tooLarge: (size: string) => `It is larger than ${size}.`,
  tooSmall: (size: string) => `It is smaller than ${size}.`,
  tooMuch: (size: string) => `Together the files may have ${size} at most.`,
  tooMany: (count: number) => `Choose at most ${files(count)}.`,
  tooFew: (count: number) => `Choose at least ${files(count)}.`,
  duplicate: 'It is in the list already.',
  folder: 'It is a folder. Choose the files in it.',

  notLoaded: 'The uploader could not be loaded. Check your connection, and reload the page.',
  unreachable: 'The server cannot be reached. Check your connection, then retry.',
  signedOut: 'You are signed out. Sign in again in another tab, then retry.',
  failed: (status: number) => `The server answered with error ${status}.`,
};

export type Texts = typeof en;

const zh: Texts = {
  title: '上传文件',
  drop: '将文件拖到此处，或',
  choose: '选择文件',
  close: '关闭',
  done: '完成',
  upload: (count) => `上传 ${count} 个文件`,
  summary: (done, count) => `已上传 ${done} 个，共 ${count} 个`,
  upToSize: (size) => `每个不超过 ${size}`,
  upToCount: (count) => `最多 ${count} 个文件`,
  kinds: { 'image/*': '图片', 'video/*': '视频', 'audio/*': '音频', 'text/*': '文本' },

  paused: '已暂停',
  finishing: '正在处理…',
  reconnecting: '正在重新连接…',
  uploaded: '已上传',
  pause: (name) => `暂停 ${name}`,
  resume: (name) => `继续 ${name}`,
  retry: (name) => `重试 ${name}`,
  cancel: (name) => `取消 ${name}`,
  remove: (name) => `移除 ${name}`,

  notAdded: (name, reason) => `未添加 ${name}。${reason}`,
  more: (count) => `另有 ${count} 个文件未能添加。`,
  wrongType: (types) => `允许的类型：${types}。`,
  tooLarge: (size) => `文件大于 ${size}。`,
  tooSmall: (size) => `文件小于 ${size}。`,
  tooMuch: (size) => `文件总大小不能超过 ${size}。`,
  tooMany: (count) => `最多选择 ${count} 个文件。`,
  tooFew: (count) => `至少选择 ${count} 个文件。`,
  duplicate: '该文件已在列表中。',
  folder: '这是一个文件夹，请选择其中的文件。',

  notLoaded: '无法加载上传组件。请检查网络连接并刷新页面。',
  unreachable: '无法连接服务器。请检查网络连接后重试。',
  signedOut: '登录已失效。请在另一个标签页重新登录后重试。',
  failed: (status) => `服务器返回错误 ${status}。`,
};

export function textsFor(locale: string): Texts {
  return /^zh\b/i.test(locale) ? zh : en;
}
