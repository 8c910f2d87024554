name: landscapes
title: Landscapes
description: Eight pictures for a new gallery
version: 1.0.0
group: pack

resource:
  bundles:
    - did: library
      type: photos
