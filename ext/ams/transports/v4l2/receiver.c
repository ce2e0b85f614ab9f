/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "receiver.h"

#include <string.h>

/* From NVIDIA's tegra-v4l2-camera.h. */
#define TEGRA_CID_BYPASS_MODE 0x009A2064
#define TEGRA_CID_LOW_LATENCY 0x009A206D
#define TEGRA_CID_PREFERRED_STRIDE 0x009A206E
#define TEGRA_STRIDE_ALIGN 64

/* From Rockchip's rkcif-config.h. */
#define RKCIF_GET_MEMORY_MODE _IOR ('V', BASE_VIDIOC_PRIVATE, int)
enum {
  RKCIF_COMPACT,
  RKCIF_LOW_ALIGN,
  RKCIF_HIGH_ALIGN
};

static const GstAmsV4l2Receiver receivers[] = {
  { "unicam", .uncached = TRUE },
  { "rp1-cfe", .uncached = TRUE, .needs_sole_route = TRUE },
  { "rkisp1", .uncached = TRUE, .needs_sole_route = TRUE,
      .stamps_frame_end = TRUE, .has_subdev_events = TRUE },
  { "mxc-isi", .uncached = TRUE, .stamps_frame_end = TRUE },
  { "rkcif", .uncached = TRUE },
  { "tegra-video", .uncached = TRUE, .stride_align = TEGRA_STRIDE_ALIGN },
};

/* Whether the device tree names this chip; `otherwise` if it cannot be read. */
static gboolean
is_chip (const gchar *chip, gboolean otherwise)
{
  g_autofree gchar *names = NULL;
  gsize size = 0;

  if (!g_file_get_contents ("/sys/firmware/devicetree/base/compatible", &names,
          &size, NULL))
    return otherwise;
  for (gsize i = 0; i < size; i += strlen (names + i) + 1) {
    if (g_str_equal (names + i, chip))
      return TRUE;
  }
  return FALSE;
}

static gboolean
is_tegra (const GstAmsV4l2Receiver *receiver)
{
  return g_strcmp0 (receiver->driver, "tegra-video") == 0;
}

static void
examine_tegra (GstAmsV4l2Receiver *receiver, GstAmsV4l2Node *video)
{
  gboolean is_nano = is_chip ("nvidia,tegra210", TRUE); /* or a TX1 */
  gboolean is_tx2 = is_chip ("nvidia,tegra186", FALSE);

  receiver->word_bits = is_nano ? 0 : is_tx2 ? 14 : 16;
  receiver->is_early_tegra = is_nano || is_tx2;
  gst_ams_v4l2_node_save_control (video, TEGRA_CID_BYPASS_MODE);
  gst_ams_v4l2_node_save_control (video, TEGRA_CID_LOW_LATENCY);
  gst_ams_v4l2_node_save_control (video, TEGRA_CID_PREFERRED_STRIDE);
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

  return !GST_AMS_V4L2_TRY (video, VIDIOC_TRY_FMT, &format) &&
      granted->plane_fmt[0].bytesperline < granted->width * 2;
}

static void
examine_rkcif (GstAmsV4l2Receiver *receiver, GstAmsV4l2Node *video)
{
  gint mode = RKCIF_LOW_ALIGN;

  if (GST_AMS_V4L2_TRY (video, RKCIF_GET_MEMORY_MODE, &mode))
    mode = has_compact_rows (video) ? RKCIF_COMPACT : RKCIF_LOW_ALIGN;
  receiver->compact = mode == RKCIF_COMPACT;
  receiver->word_bits = mode == RKCIF_HIGH_ALIGN ? 16 : 0;
}

void
gst_ams_v4l2_receiver_init (GstAmsV4l2Receiver *receiver, GstAmsV4l2Node *video,
    const gchar *driver)
{
  *receiver = (GstAmsV4l2Receiver){ 0 };
  for (guint i = 0; i < G_N_ELEMENTS (receivers); i++) {
    if (g_str_equal (driver, receivers[i].driver))
      *receiver = receivers[i];
  }

  if (is_tegra (receiver))
    examine_tegra (receiver, video);
  else if (g_str_equal (driver, "rkcif"))
    examine_rkcif (receiver, video);
  else if (g_str_equal (driver, "mxc-isi") && is_chip ("fsl,imx95", FALSE))
    receiver->word_bits = 16;

  GST_AMS_INFO (video->host, "%s has the %s driver '%s', which stores %s",
      video->path, receiver->driver ? "known" : "unknown", driver,
      receiver->compact         ? "words as a bit stream"
          : receiver->word_bits ? "counts in the high bits"
                                : "formats as named");
}

void
gst_ams_v4l2_receiver_prepare (const GstAmsV4l2Receiver *receiver,
    GstAmsV4l2Node *video, guint stride)
{
  if (!is_tegra (receiver))
    return;

  /* Argus leaves the receiver bypassed. Not every release has both controls. */
  gst_ams_v4l2_node_set_control (video, TEGRA_CID_BYPASS_MODE, 0);
  gst_ams_v4l2_node_set_control (video, TEGRA_CID_PREFERRED_STRIDE, stride);
}

gboolean
gst_ams_v4l2_receiver_set_low_latency (GstAmsV4l2Node *video, gboolean enabled)
{
  return !gst_ams_v4l2_node_set_control (video, TEGRA_CID_LOW_LATENCY, enabled);
}
