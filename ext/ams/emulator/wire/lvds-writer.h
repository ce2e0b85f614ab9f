/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Puts a frame into the Mira030's LVDS words, in the byte layout that
 * docs/reference/wire-formats.md asks of a bridge. It shares no code with the
 * decoder, so that each checks the other. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef struct {
  guint width; /* filled up with zeros to a multiple of `lanes` */
  guint height;
  guint depth; /* 8, 10 or 12 */
  guint lanes; /* 1 or 2 */
  gboolean lsb_first;
  guint16 dummy[2]; /* sent in turn in the blanking and in the dummy line */
  /* Words on each lane after a line. Up to 3 more make it whole bytes. */
  guint blanking;
} GstAmsLvdsFrame;

gsize gst_ams_lvds_frame_size (const GstAmsLvdsFrame *frame);

/* Writes the active lines and the dummy line. `counts` are right-aligned,
 * without padding. Returns the bytes written, which is what
 * gst_ams_lvds_frame_size() says. */
gsize gst_ams_lvds_write_frame (const GstAmsLvdsFrame *frame,
    const guint16 *counts, guint8 *out);

G_END_DECLS
