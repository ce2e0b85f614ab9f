/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A register-level model of one Mira. It sees what the chip sees, and says what
 * each frame is; the emulator around it keeps time and draws the picture.
 * Models follow the datasheets and share nothing with the drivers.
 *
 * Time moves in frames. A write falls within the frame last begun, and a model
 * keeps the latches that make it show one or two frames later. Calls come one
 * at a time. A model embeds GstAmsMiraModel first in its structure. */

#pragma once

#include "core/options.h"
#include "emulator/optics.h"

G_BEGIN_DECLS

#define GST_AMS_MIRA_MAX_WINDOWS 3
#define GST_AMS_MIRA_MAX_EMBEDDED 256

/* A snapshot: a triggered frame may be drawn well after it was taken. */
typedef struct {
  /* In array pixels before flips. The windows' rows follow one another, each
   * window flipped within itself. Pixels outside the array are dark. */
  gint x;
  guint width;
  struct {
    gint y;
    guint height;
  } windows[GST_AMS_MIRA_MAX_WINDOWS];
  gboolean hflip;
  gboolean vflip;
  gboolean binned; /* 2x2 mean; the sizes above are before it */

  GstAmsShot shot;
  gdouble period_s; /* from this frame's start to the next one's */

  /* The output stage. A mode that the receiver does not expect, or that the
   * link cannot carry (`garbled`), gives a corrupted frame. */
  gboolean garbled;
  gboolean lvds;
  gboolean lsb_first;
  guint lanes;
  guint virtual_channel;
  gboolean line_numbers;
  gboolean statistics_only;
  guint16 dummy_words[2];

  guint32 private_data[16]; /* for the model's process() */
} GstAmsMiraFrame;

typedef struct _GstAmsMiraModel GstAmsMiraModel;

typedef struct {
  guint8 (*read) (GstAmsMiraModel *model, guint16 address);
  void (*write) (GstAmsMiraModel *model, guint16 address, guint8 value);

  /* An edge on the trigger pin. `time` is in seconds. */
  void (*trigger) (GstAmsMiraModel *model, gboolean level, gdouble time);

  /* Whether frames follow one another by themselves. If so begin_frame() is
   * called when each is due; if not, after every write and edge. */
  gboolean (*is_free_running) (GstAmsMiraModel *model);

  /* Describes the next frame in the zeroed `frame`, if there is one. */
  gboolean (*begin_frame) (GstAmsMiraModel *model, GstAmsMiraFrame *frame);

  /* Optional: the chip's digital stages, such as test patterns, on the drawn
   * counts. Returns the size of any embedded data that it made. It runs beside
   * the other calls, so it has only the snapshot. */
  gsize (*process) (const GstAmsMiraFrame *frame, guint16 *counts, guint width,
      guint height, guint8 embedded[GST_AMS_MIRA_MAX_EMBEDDED]);
} GstAmsMiraModelOps;

/* Freed with g_free(). */
struct _GstAmsMiraModel {
  const GstAmsMiraModelOps *ops;
  GstAmsPixelArray array;
};

/* Makes a chip as it is after power-on. It may ask for options of its own. */
typedef GstAmsMiraModel *(*GstAmsMiraModelNewFunc) (GstAmsOptions *options);

G_END_DECLS
