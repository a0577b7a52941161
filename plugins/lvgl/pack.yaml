name: lvgl
summary: TinyC's lvgl calls, with widgets for touch panels that Cairo draws.
version: "@PROJECT_VERSION@"
abi: 1
library: lvgl.so
requires: [display]
debian: [libcairo2, libfreetype6, fonts-open-sans]
flags: [USE_LVGL, USE_TINYC_LVGL]
