/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How a Jetson's receiver hands frames over: vi/channel.c and vi/vi2_fops.c of
 * L4T 32. */

#include "kernel.h"

#define CID_BYPASS_MODE 0x009A2064
#define CID_LOW_LATENCY 0x009A206D
#define CID_PREFERRED_STRIDE 0x009A206E

#define TIMEOUT_US 200000

void
tegra_add_controls (TestBoard *board)
{
  control_add (board, (TestControl){ CID_BYPASS_MODE, "Bypass Mode", 0, 1, 1 });
  control_add (board,
      (TestControl){ CID_PREFERRED_STRIDE, "Preferred Stride", 0, 0xFFFF });
  if (board->receiver->has_low_latency)
    control_add (board,
        (TestControl){ CID_LOW_LATENCY, "Low Latency Mode", 0, 1 });
}

gboolean
tegra_is_bypassed (TestBoard *board)
{
  return control_get (board, CID_BYPASS_MODE) != 0;
}

/* Each time-out counts as a frame, and what the ring holds is lost. */
void
tegra_pass_time (TestBoard *board)
{
  TestVideo *video = &board->video;

  if (board->chip && gst_ams_mira_emulator_is_free_running (board->chip))
    video->waiting_since = g_get_monotonic_time ();
  while (video->streaming &&
      g_get_monotonic_time () - video->waiting_since > TIMEOUT_US) {
    video->waiting_since += TIMEOUT_US;
    video->sequence++;
    while (video->ring.length)
      g_queue_push_tail (&video->queued, g_queue_pop_head (&video->ring));
  }
}

TestBuffer *
tegra_take_frame (TestBoard *board)
{
  TestVideo *video = &board->video;
  gboolean low_latency = control_get (board, CID_LOW_LATENCY) != 0;
  TestBuffer *buffer;

  /* This stands for the thread, which VIDIOC_STREAMON does not wait for. */
  if (!board->sensor_streaming)
    video_start_sensor (board);

  while ((buffer = video_take_frame (board))) {
    video->waiting_since = g_get_monotonic_time ();
    if (low_latency && buffer->sequence >= 2)
      return buffer;
    g_queue_push_tail (low_latency ? &video->queued : &video->ring, buffer);

    /* Frame N is released when N + 2 starts. */
    if (video->ring.length > 2)
      return g_queue_pop_head (&video->ring);
  }
  return NULL;
}
