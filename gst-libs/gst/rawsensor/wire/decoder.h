/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The interface of the wire decoders: bytes in, rows out. No GStreamer here.
 *
 * A decoder embeds GstRawWireDecoder as its first member. For each frame it
 * calls begin_frame(), fills the memory that row() returns, and calls
 * end_frame(). What it finds must not depend on how the bytes were split. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* Size limits of a frame, whatever the stream claims. */
#define GST_RAW_WIRE_MAX_SIZE 8192
#define GST_RAW_WIRE_MAX_FRAME_BYTES (64 << 20)

#define GST_RAW_WIRE_MAX_COUNTERS 16

typedef enum {
  GST_RAW_WIRE_LAYOUT_8, /* a count in each byte */
  GST_RAW_WIRE_LAYOUT_16, /* a right-aligned count in each native guint16 */
  GST_RAW_WIRE_LAYOUT_MIPI, /* CSI-2 RAW10, RAW12 or RAW14, in whole groups */
} GstRawWireLayout;

typedef struct {
  GstRawWireLayout layout;
  guint depth;
  guint width; /* pixels */
} GstRawWireFormat;

typedef struct {
  guint8 *data;
  gsize stride;
  guint n_rows;
} GstRawWireRows;

typedef struct {
  const guint32 *bins; /* NULL if the sensor sent none */
  guint n_bins;
  guint clipped_black;
  guint clipped_white;
} GstRawWireHistogram;

typedef struct {
  /* The decoder's account. All but the height may stay zero. */
  guint height; /* rows beyond it are dropped; 0 for a histogram alone */
  guint first_row; /* where row index 0 belongs, for counting from the end */
  guint words_bad;
  gboolean damaged; /* in a way that neither count shows */
  gboolean has_number;
  guint64 number; /* the sensor's frame count, unwrapped */
  gboolean has_black_level;
  guint black_level;
  gboolean has_white_level;
  guint white_level;
  GstRawWireHistogram histogram;

  /* Added by end_frame(). */
  GstRawWireFormat format;
  GstRawWireRows rows; /* `height` of them, the missing ones zero */
  guint rows_missing;
} GstRawWireFrame;

/* Where frames go. Any function may be NULL. */
typedef struct {
  /* `position` is as given to begin_frame(). The sink may spare a copy by
   * lending `rows` until the frame ends or another one begins. */
  void (*begin) (gpointer user_data, const GstRawWireFormat *format,
      guint64 position, GstRawWireRows *rows);
  /* The frame lasts until this returns. */
  void (*frame) (gpointer user_data, const GstRawWireFrame *frame);
  gpointer user_data;
  /* A line for the debug log. A choice is rare, and a resynchronisation not. */
  void (*log) (gpointer user_data, gboolean is_choice, const gchar *format,
      va_list args) G_GNUC_PRINTF (3, 0);
} GstRawWireSink;

typedef struct _GstRawWireDecoder GstRawWireDecoder;

typedef struct {
  gsize instance_size;
  const gchar *media_type;
  const gchar *sensor; /* for the meta; NULL if the wire does not tell */
  /* Follows "No row was found in N bytes. ": what was expected, and a cure. */
  const gchar *expected;
  const gchar *const *counter_names; /* for `stats`; ends with NULL */

  /* Whether bytes cut from anywhere in a stream are of this wire form. */
  gboolean (*probe) (const guint8 *data, gsize size);

  /* The likely cause of the damage so far and its cure, as sentences, or NULL
   * if it has seen nothing worse than rows that never came. */
  const gchar *(*explain_damage) (const GstRawWireDecoder *decoder);

  /* decoder->position is that of data[0]. */
  void (*feed) (GstRawWireDecoder *decoder, const guint8 *data, gsize size);
  /* The stream has ended: ends any partial frame. reset() follows. */
  void (*drain) (GstRawWireDecoder *decoder);
  /* Forgets the stream, but not the options. */
  void (*reset) (GstRawWireDecoder *decoder);
  void (*finalize) (GstRawWireDecoder *decoder); /* optional */
} GstRawWireDecoderClass;

struct _GstRawWireDecoder {
  const GstRawWireDecoderClass *klass;
  GstRawWireSink sink;

  /* These outlast a reset. */
  guint64 position; /* bytes fed so far */
  guint64 frames_found; /* with a row or a histogram */
  guint64 words_bad;
  guint64 counters[GST_RAW_WIRE_MAX_COUNTERS];
  gchar refusal[160]; /* why a frame was last refused, as a sentence */

  /*< private >*/
  gboolean in_frame;
  GstRawWireFormat format;
  GstRawWireRows rows;
  guint8 *storage;
  gsize storage_size;
  guint n_rows; /* one more than the highest index */
  guint8 present[GST_RAW_WIRE_MAX_SIZE];
};

/* For the users of a decoder. */

void gst_raw_wire_decoder_feed (GstRawWireDecoder *decoder, const guint8 *data,
    gsize size);

/* Puts out any partial frame. Another stream may follow. */
void gst_raw_wire_decoder_drain (GstRawWireDecoder *decoder);

/* Drops any partial frame. Another stream may follow. */
void gst_raw_wire_decoder_reset (GstRawWireDecoder *decoder);

void gst_raw_wire_decoder_free (GstRawWireDecoder *decoder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstRawWireDecoder, gst_raw_wire_decoder_free)

gsize gst_raw_wire_format_row_bytes (const GstRawWireFormat *format);

/* For the decoders. */

/* A zeroed instance. The constructor sets the options, then resets it. */
gpointer gst_raw_wire_decoder_alloc (const GstRawWireDecoderClass *klass);

/* Drops any frame that is open. `position` is that of a byte in the new frame,
 * best of its first row: the frame takes the timestamp and the meta that came
 * with that byte. Returns FALSE if the width is beyond the limits. */
gboolean gst_raw_wire_decoder_begin_frame (GstRawWireDecoder *decoder,
    const GstRawWireFormat *format, guint64 position);

/* The memory of a row, which counts as present from now on. The caller fills
 * all its bytes before the next call. Rows may come in any order, and the
 * height need not be known yet. Returns NULL beyond the limits. */
guint8 *gst_raw_wire_decoder_row (GstRawWireDecoder *decoder, guint index);

/* Completes `frame` and gives it to the sink, unless it has neither a row nor
 * a histogram. A histogram alone needs no begin_frame(). */
void gst_raw_wire_decoder_end_frame (GstRawWireDecoder *decoder,
    GstRawWireFrame *frame);

/* Notes why something was refused, for the error if no frame ever comes. */
void gst_raw_wire_decoder_refuse (GstRawWireDecoder *decoder,
    const gchar *format, ...) G_GNUC_PRINTF (2, 3);

/* Both are for the debug log: what it found or chose, and where it lost step.
 */
void gst_raw_wire_decoder_log_choice (const GstRawWireDecoder *decoder,
    const gchar *format, ...) G_GNUC_PRINTF (2, 3);
void gst_raw_wire_decoder_log_resync (const GstRawWireDecoder *decoder,
    const gchar *format, ...) G_GNUC_PRINTF (2, 3);

G_END_DECLS
