/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "vivid.h"

#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define N_PIXELS (VIVID_WIDTH * VIVID_HEIGHT)
#define NO_TEXT 2
#define NO_MOVEMENT 3

gint
vivid_open (guint node)
{
  gint fd = open (node ? "/dev/video1" : "/dev/video0", O_RDWR);

  fail_if (fd < 0, "cannot open vivid: %s", g_strerror (errno));
  return fd;
}

void
vivid_set (guint node, guint32 id, gint value)
{
  struct v4l2_control control = { id, value };
  gint fd = vivid_open (node);

  fail_if (ioctl (fd, VIDIOC_S_CTRL, &control), "control 0x%X: %s", id,
      g_strerror (errno));
  close (fd);
}

void
vivid_reset (void)
{
  for (guint node = 0; node < 2; node++) {
    vivid_set (node, VIVID_TEXT, NO_TEXT);
    vivid_set (node, VIVID_MOVEMENT, NO_MOVEMENT);
    vivid_set (node, VIVID_TEST_PATTERN, 0);
    vivid_set (node, VIVID_WRAP_SEQUENCE, 0);
    vivid_set (node, VIVID_WRAP_TIMESTAMP, 0);
    vivid_set (node, VIVID_DROP_PERCENTAGE, 0);
  }
}

guint16 *
vivid_read_picture (guint32 fourcc, guint depth)
{
  struct v4l2_format format = { V4L2_BUF_TYPE_VIDEO_CAPTURE,
    .fmt.pix = { VIVID_WIDTH, VIVID_HEIGHT, fourcc } };
  guint16 *counts = g_new (guint16, N_PIXELS);
  gssize size = depth > 8 ? 2 * N_PIXELS : N_PIXELS;
  gint fd = vivid_open (0);

  fail_if (ioctl (fd, VIDIOC_S_FMT, &format));
  fail_unless_equals_int (format.fmt.pix.sizeimage, size);
  fail_unless_equals_int (read (fd, counts, size), size);
  close (fd);
  for (gint i = N_PIXELS - 1; depth == 8 && i >= 0; i--)
    counts[i] = ((guint8 *) counts)[i];

  /* The bars run from bright to black. */
  fail_unless (counts[0] > 1u << (depth - 1) && counts[0] < 1u << depth);
  fail_unless (counts[VIVID_WIDTH - 1] < 1u << (depth - 3));
  return counts;
}

TestPipeline *
vivid_pipeline_new (guint node, const gchar *properties, const gchar *caps)
{
  return test_pipeline_new ("mira220src name=src device=/dev/video%u timeout=0 "
                            "%s ! %s," VIVID_SIZE,
      node, properties, caps);
}

void
vivid_assert_picture (GstSample *sample, const guint16 *picture)
{
  GstRawInfo info;
  g_autofree guint16 *counts = test_sample_get_counts (sample, &info);

  fail_unless (info.width == VIVID_WIDTH && info.height == VIVID_HEIGHT);
  fail_if (memcmp (counts, picture, N_PIXELS * sizeof (*counts)),
      "the frame is not vivid's picture");
}
