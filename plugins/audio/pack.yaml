name: audio
summary: Sound files, speech, raw samples and a microphone, through ALSA or simulated.
version: "@PROJECT_VERSION@"
abi: 1
library: audio.so
requires: [fs]
debian: [libasound2, libmpg123-0, espeak-ng]
flags: [USE_I2S_AUDIO]
services: [stimulus.microphone, expectation.speaker, expectation.played, expectation.said]
