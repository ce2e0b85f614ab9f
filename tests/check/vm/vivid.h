/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernel's virtual camera. Node 0 is single-planar and 1 multi-planar. */

#pragma once

#include "support/source.h"

#include <linux/videodev2.h>

/* Its smallest size. */
#define VIVID_WIDTH 320
#define VIVID_HEIGHT 180
#define VIVID_SIZE "width=320,height=180"

/* From the kernel's vivid-ctrls.c. */
enum {
  VIVID_TEST_PATTERN = 0x00F0F000,
  VIVID_TEXT = 0x00F0F001,
  VIVID_MOVEMENT = 0x00F0F002,
  VIVID_WRAP_SEQUENCE = 0x00F0F026,
  VIVID_WRAP_TIMESTAMP = 0x00F0F027,
  VIVID_DROP_PERCENTAGE = 0x00F0F040,
  VIVID_DISCONNECT = 0x00F0F041, /* until the last descriptor is closed */
  VIVID_INJECT_BAD_BUFFER = 0x00F0F042,
  VIVID_INJECT_REQBUFS_ERROR = 0x00F0F043,
  VIVID_INJECT_QBUF_ERROR = 0x00F0F044,
  VIVID_INJECT_STREAMON_ERROR = 0x00F0F045,
  VIVID_INJECT_FATAL_ERROR = 0x00F0F046,
};

gint vivid_open (guint node);
void vivid_set (guint node, guint32 id, gint value);

/* Gives both nodes a still picture and no fault. */
void vivid_reset (void);

/* The picture's counts, by read() and so without the plugin. */
guint16 *vivid_read_picture (guint32 fourcc, guint depth);

/* A source on the node, with no timeout, since emulation is slow. */
TestPipeline *vivid_pipeline_new (guint node, const gchar *properties,
    const gchar *caps);

void vivid_assert_picture (GstSample *sample, const guint16 *picture);
