name: gallery
title: Gallery
description: Share photos with the people you like
version: 1.0.0
logo: web/public/logo.svg

navigation:
  - title: { en: Photos, zh: 照片 }
    link: /
  - title: { en: My photos, zh: 我的照片 }
    link: /dashboard/photos
    icon: mdi:image-multiple-outline
    section: [header, dashboard, sessionManager]
  - title: { en: All uploads, zh: 全部上传 }
    link: /dashboard/all
    icon: mdi:folder-image
    section: dashboard
    role: [owner, admin]
  - title: { en: Sitemap, zh: 站点地图 }
    link: /sitemap.xml
    section: bottom

components:
  - name: web
    mountPoint: /
    source: { path: web }
  - name: library
    mountPoint: /library
    source: { path: library }
  - name: billing
    mountPoint: /billing
    source: { builtin: billing }
  - name: landscapes
    source: { path: landscapes }
