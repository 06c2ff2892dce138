const { Hls } = window;
const video = document.querySelector('video');
const note = document.querySelector('output');

if (Hls.isSupported()) {
  const hls = new Hls();
  hls.on(Hls.Events.ERROR, (_event, { fatal, details }) => {
    if (fatal) note.value = `The video can't be played (${details}).`;
  });
  hls.loadSource(video.dataset.playlist);
  hls.attachMedia(video);
} else {
  // Older iPhones have no Media Source, and play HLS by themselves.
  video.src = video.dataset.playlist;
}

video.onresize = () => (note.value = `This is ${video.videoHeight}p.`);
