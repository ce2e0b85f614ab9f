/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "receiver.h"

#include <string.h>

/* From NVIDIA's tegra-v4l2-camera.h. */
#define TEGRA_CID_BYPASS_MODE 0x009A2064
#define TEGRA_CID_PREFERRED_STRIDE 0x009A206E
#define TEGRA_STRIDE_ALIGN 64

/* From Rockchip's rkcif-config.h. */
#define RKCIF_GET_MEMORY_MODE _IOR ('V', BASE_VIDIOC_PRIVATE, int)
enum {
  RKCIF_COMPACT,
  RKCIF_LOW_ALIGN,
  RKCIF_HIGH_ALIGN
};

static guint
find_tegra_word_bits (void)
{
  g_autofree gchar *names = NULL;
  gsize size = 0;

  if (!g_file_get_contents ("/sys/firmware/devicetree/base/compatible", &names,
          &size, NULL))
    return 0;
  for (gsize i = 0; i < size; i += strlen (names + i) + 1) {
    if (g_str_equal (names + i, "nvidia,tegra210")) /* Nano and TX1 */
      return 0;
    if (g_str_equal (names + i, "nvidia,tegra186")) /* TX2 */
      return 14;
  }
  return 16;
}

/* An older rkcif shows it only by rows too short for words. */
static gboolean
has_compact_rows (GstAmsV4l2Node *video)
{
  struct v4l2_format format = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE,
    .fmt.pix_mp = { .width = 640,
        .height = 480,
        .pixelformat = V4L2_PIX_FMT_SBGGR10 } };
  const struct v4l2_pix_format_mplane *granted = &format.fmt.pix_mp;

  return !gst_ams_v4l2_node_try (video, VIDIOC_TRY_FMT, &format) &&
      granted->plane_fmt[0].bytesperline < granted->width * 2;
}

void
gst_ams_v4l2_receiver_init (GstAmsV4l2Receiver *receiver, GstAmsV4l2Node *video,
    const gchar *driver)
{
  *receiver = (GstAmsV4l2Receiver){ 0 };

  if (g_str_equal (driver, "rp1-cfe")) {
    receiver->needs_sole_route = TRUE;
  } else if (g_str_equal (driver, "tegra-video")) {
    receiver->is_tegra = TRUE;
    receiver->stride_align = TEGRA_STRIDE_ALIGN;
    receiver->word_bits = find_tegra_word_bits ();
  } else if (g_str_equal (driver, "rkcif")) {
    gint mode = RKCIF_LOW_ALIGN;

    if (gst_ams_v4l2_node_try (video, RKCIF_GET_MEMORY_MODE, &mode))
      mode = has_compact_rows (video) ? RKCIF_COMPACT : RKCIF_LOW_ALIGN;
    receiver->compact = mode == RKCIF_COMPACT;
    receiver->word_bits = mode == RKCIF_HIGH_ALIGN ? 16 : 0;
  }
}

void
gst_ams_v4l2_receiver_prepare (const GstAmsV4l2Receiver *receiver,
    GstAmsV4l2Node *video, guint stride)
{
  if (!receiver->is_tegra)
    return;

  /* Argus leaves the receiver bypassed. Not every release has both controls. */
  gst_ams_v4l2_node_set_control (video, TEGRA_CID_BYPASS_MODE, 0);
  gst_ams_v4l2_node_set_control (video, TEGRA_CID_PREFERRED_STRIDE, stride);
}
