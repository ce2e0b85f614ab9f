/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawdepacketizer.h"
#include "gstrawpool.h"

#include <string.h>

GST_DEBUG_CATEGORY_STATIC (raw_wire_debug);
#define GST_CAT_DEFAULT raw_wire_debug

/* Decoding goes by slices, so that a long buffer never piles up frames. */
#define SLICE_BYTES 32768

/* A decoder reports a frame's first row at most a few rows late. */
#define N_MARKS 64

/* A source gives the exposure's start by two clocks. */
#define MAX_REFERENCE_TIMES 4

typedef struct {
  GstCaps *reference; /* NULL if unused */
  GstClockTime time;
  GstClockTime duration;
} ReferenceTime;

/* What came with the wire bytes from `position` to the next mark. */
typedef struct {
  guint64 position;
  GstClockTime pts;
  gboolean corrupted;
  GstRawSensorValues sensor;
  ReferenceTime times[MAX_REFERENCE_TIMES];
} Mark;

typedef struct {
  GstBuffer *buffer;
  GstRawInfo info;
} Frame;

struct _GstRawDepacketizer {
  GstRawWireDecoder *decoder;
  GstElement *element;
  GstRawInfo colors; /* the mosaic and the tile alone */
  gint fps_n;
  gint fps_d;

  GQueue input; /* of GstBuffer, with NULL for a drain */
  GstBuffer *wire; /* being decoded */
  GstMapInfo wire_map;
  gsize wire_offset;

  Mark marks[N_MARKS]; /* a ring */
  guint64 n_marks;
  gboolean has_origin;
  Mark origin; /* of the open frame */

  GstRawInfo info; /* of the last frame, and so of the pool */
  GstBufferPool *pool;
  GstBuffer *picture; /* lent to the decoder */
  GstMapInfo picture_map;
  GArray *output; /* of Frame */

  guint64 next_sequence;
  GstClockTime base_time;
  guint64 frames_since_base;

  GMutex stats_lock;
  guint64 bytes;
  guint64 counters[GST_RAW_WIRE_MAX_COUNTERS];
};

static void
clear_reference_times (Mark *mark)
{
  for (guint i = 0; i < MAX_REFERENCE_TIMES; i++)
    gst_clear_caps (&mark->times[i].reference);
}

static void
add_mark (GstRawDepacketizer *self, GstBuffer *wire)
{
  Mark *mark = &self->marks[self->n_marks++ % N_MARKS];
  const GstReferenceTimestampMeta *meta;
  gpointer state = NULL;

  clear_reference_times (mark);
  for (guint i = 0; i < MAX_REFERENCE_TIMES &&
       (meta = (gpointer) gst_buffer_iterate_meta_filtered (wire, &state,
            GST_REFERENCE_TIMESTAMP_META_API_TYPE));
       i++)
    mark->times[i] = (ReferenceTime){ gst_caps_ref (meta->reference),
      meta->timestamp, meta->duration };
  mark->position = self->decoder->position;
  mark->pts = GST_BUFFER_PTS (wire);
  mark->corrupted = GST_BUFFER_FLAG_IS_SET (wire, GST_BUFFER_FLAG_CORRUPTED);
  gst_raw_sensor_meta_get (wire, &mark->sensor);
}

/* A further frame from the same buffer is later than its timestamp says. */
static void
claim_mark (GstRawDepacketizer *self, guint64 position)
{
  guint64 oldest = self->n_marks - MIN (self->n_marks, N_MARKS);
  guint64 i = self->n_marks - 1;
  Mark *mark;

  while (i > oldest && self->marks[i % N_MARKS].position > position)
    i--;
  mark = &self->marks[i % N_MARKS];
  clear_reference_times (&self->origin);
  self->origin = *mark;
  memset (mark->times, 0, sizeof (mark->times));
  self->has_origin = TRUE;
  if (self->fps_n > 0)
    mark->pts = GST_CLOCK_TIME_NONE;
}

static void
describe (const GstRawDepacketizer *self, const GstRawWireFormat *format,
    guint height, GstRawInfo *info)
{
  static const GstRawPacking packings[] = {
    [GST_RAW_WIRE_LAYOUT_8] = GST_RAW_PACKING_8,
    [GST_RAW_WIRE_LAYOUT_16] = GST_RAW_PACKING_16,
    [GST_RAW_WIRE_LAYOUT_MIPI] = GST_RAW_PACKING_MIPI,
  };

  G_STATIC_ASSERT (GST_RAW_WIRE_MAX_SIZE <= GST_RAW_MAX_SIZE);
  gst_raw_info_init (info, self->colors.mosaic, packings[format->layout],
      format->depth);
  gst_raw_info_set_size (info, format->width, height, NULL);
  memcpy (info->tile, self->colors.tile, sizeof (info->tile));
  info->fps_n = self->fps_n;
  info->fps_d = self->fps_d;
}

static void
acquire_picture (GstRawDepacketizer *self)
{
  if (gst_buffer_pool_acquire_buffer (self->pool, &self->picture, NULL) !=
          GST_FLOW_OK ||
      !gst_buffer_map (self->picture, &self->picture_map, GST_MAP_READWRITE))
    g_error ("Out of memory for a frame");
}

static GstBuffer *
take_picture (GstRawDepacketizer *self)
{
  if (self->picture)
    gst_buffer_unmap (self->picture, &self->picture_map);
  return g_steal_pointer (&self->picture);
}

static void
release_picture (GstRawDepacketizer *self)
{
  GstBuffer *picture = take_picture (self);

  gst_clear_buffer (&picture);
}

static gboolean
fits_pool (const GstRawDepacketizer *self, const GstRawInfo *info)
{
  return self->pool && info->stride == self->info.stride &&
      info->height == self->info.height &&
      gst_raw_info_row_bytes (info) == gst_raw_info_row_bytes (&self->info);
}

/* Expects a frame like the last one, and has it decoded in place. */
static void
on_begin (gpointer user_data, const GstRawWireFormat *format, guint64 position,
    GstRawWireRows *rows)
{
  GstRawDepacketizer *self = user_data;
  GstRawInfo info;

  claim_mark (self, position);
  describe (self, format, self->info.height, &info);
  if (!fits_pool (self, &info)) {
    release_picture (self);
    return;
  }
  if (!self->picture)
    acquire_picture (self);
  *rows = (GstRawWireRows){ self->picture_map.data, info.stride, info.height };
}

static void
copy_picture (GstRawDepacketizer *self, const GstRawWireRows *rows,
    const GstRawInfo *info)
{
  GstMapInfo lent_map = self->picture_map;
  g_autoptr (GstBuffer) lent = g_steal_pointer (&self->picture);

  if (!fits_pool (self, info)) {
    gst_raw_pool_clear (&self->pool);
    self->pool = gst_raw_pool_new_active (NULL, gst_raw_info_size (info));
  }
  acquire_picture (self);
  for (guint y = 0; y < info->height; y++)
    memcpy (self->picture_map.data + y * info->stride,
        rows->data + y * rows->stride, gst_raw_info_row_bytes (info));
  if (lent)
    gst_buffer_unmap (lent, &lent_map);
}

static void
left_justify (guint16 *samples, gsize n_samples, guint shift)
{
  typedef guint16 Vector __attribute__ ((vector_size (16), aligned (2)));
  const gsize lanes = sizeof (Vector) / sizeof (guint16);
  gsize i = 0;

  for (; i + lanes <= n_samples; i += lanes)
    *(Vector *) (samples + i) <<= shift;
  for (; i < n_samples; i++)
    samples[i] <<= shift;
}

static GstBuffer *
finish_picture (GstRawDepacketizer *self, const GstRawWireFrame *frame,
    GstRawInfo *info)
{
  describe (self, &frame->format, frame->height, info);
  if (!self->picture || frame->rows.data != self->picture_map.data ||
      !fits_pool (self, info))
    copy_picture (self, &frame->rows, info);
  self->info = *info;
  if (info->shift > 0)
    left_justify ((guint16 *) self->picture_map.data,
        gst_raw_info_size (info) / sizeof (guint16), info->shift);
  return take_picture (self);
}

static GstClockTime
next_time (const GstRawDepacketizer *self)
{
  if (self->frames_since_base == 0)
    return self->base_time;
  if (!GST_CLOCK_TIME_IS_VALID (self->base_time) || self->fps_n == 0)
    return GST_CLOCK_TIME_NONE;
  return self->base_time +
      gst_util_uint64_scale (self->frames_since_base, self->fps_d * GST_SECOND,
          self->fps_n);
}

static GstClockTime
take_time (GstRawDepacketizer *self, GstClockTime *duration)
{
  GstClockTime pts;

  if (GST_CLOCK_TIME_IS_VALID (self->origin.pts))
    gst_raw_depacketizer_set_next_time (self, self->origin.pts);
  pts = next_time (self);
  self->frames_since_base++;
  *duration = GST_CLOCK_TIME_IS_VALID (next_time (self))
      ? next_time (self) - pts
      : GST_CLOCK_TIME_NONE;
  return pts;
}

/* The source knows best which frame this is, and the wire what it holds. */
static GstRawSensorValues
take_sensor_values (GstRawDepacketizer *self, const GstRawWireFrame *frame)
{
  GstRawSensorValues values = self->origin.sensor;
  const gchar *sensor = self->decoder->klass->sensor;

  if (sensor && !GST_RAW_SENSOR_HAS (&values, SENSOR))
    GST_RAW_SENSOR_SET_STRING (&values, SENSOR, sensor, sensor);
  if (!GST_RAW_SENSOR_HAS (&values, SEQUENCE))
    GST_RAW_SENSOR_SET (&values, SEQUENCE, sequence,
        frame->has_number ? frame->number : self->next_sequence);
  self->next_sequence = values.sequence + 1;
  if (frame->has_black_level)
    GST_RAW_SENSOR_SET (&values, BLACK_LEVEL, black_level, frame->black_level);
  if (frame->has_white_level)
    GST_RAW_SENSOR_SET (&values, WHITE_LEVEL, white_level, frame->white_level);
  return values;
}

static GstRawHistogram
wrap_histogram (const GstRawWireHistogram *histogram)
{
  return (GstRawHistogram){
    .bins = histogram->bins ? gst_buffer_new_memdup (histogram->bins,
                                  histogram->n_bins * sizeof (guint32))
                            : NULL,
    .n_bins = histogram->n_bins,
    .clipped_black = histogram->clipped_black,
    .clipped_white = histogram->clipped_white,
    .from_sensor = TRUE,
  };
}

static GstBuffer *
queue_picture (GstRawDepacketizer *self, const GstRawWireFrame *frame,
    GstRawSensorValues *values)
{
  /* A bridge may have counted words that it then concealed. */
  guint words_bad = MAX (frame->words_bad, values->words_bad);
  Frame out;

  out.buffer = finish_picture (self, frame, &out.info);
  GST_RAW_SENSOR_SET (values, BIT_DEPTH, bit_depth, out.info.depth);
  GST_RAW_SENSOR_SET (values, SHIFT, shift, out.info.shift);
  GST_RAW_SENSOR_SET (values, ROWS_MISSING, rows_missing, frame->rows_missing);
  GST_RAW_SENSOR_SET (values, WORDS_BAD, words_bad, words_bad);
  gst_raw_sensor_meta_set (out.buffer, values);
  for (guint i = 0; i < MAX_REFERENCE_TIMES; i++) {
    const ReferenceTime *time = &self->origin.times[i];

    if (time->reference)
      gst_buffer_add_reference_timestamp_meta (out.buffer, time->reference,
          time->time, time->duration);
  }
  GST_BUFFER_OFFSET (out.buffer) = values->sequence;
  GST_BUFFER_OFFSET_END (out.buffer) = values->sequence + 1;
  if (self->origin.corrupted || frame->damaged || frame->rows_missing > 0 ||
      words_bad > 0)
    GST_BUFFER_FLAG_SET (out.buffer, GST_BUFFER_FLAG_CORRUPTED);
  g_array_append_val (self->output, out);
  return out.buffer;
}

static void
on_frame (gpointer user_data, const GstRawWireFrame *frame)
{
  GstRawDepacketizer *self = user_data;
  GstRawHistogram histogram = wrap_histogram (&frame->histogram);
  GstRawSensorValues values;
  GstClockTime pts, duration;

  if (!self->has_origin)
    claim_mark (self, self->decoder->position);
  values = take_sensor_values (self, frame);
  pts = take_time (self, &duration);
  self->has_origin = FALSE;

  if (frame->height > 0) {
    GstBuffer *buffer = queue_picture (self, frame, &values);

    GST_BUFFER_PTS (buffer) = pts;
    GST_BUFFER_DURATION (buffer) = duration;
    if (histogram.bins)
      gst_raw_histogram_meta_set (buffer, &histogram);
  } else if (self->element) {
    gst_raw_histogram_post (self->element, &histogram, &values, pts);
  }
  gst_clear_buffer (&histogram.bins);
}

G_GNUC_PRINTF (3, 0)
static void
on_log (gpointer user_data, gboolean is_choice, const gchar *format,
    va_list args)
{
#ifndef GST_DISABLE_GST_DEBUG
  const GstRawDepacketizer *self = user_data;

  gst_debug_log_valist (GST_CAT_DEFAULT,
      is_choice ? GST_LEVEL_INFO : GST_LEVEL_LOG, __FILE__, G_STRFUNC, __LINE__,
      G_OBJECT (self->element), format, args);
#endif
}

GstRawDepacketizer *
gst_raw_depacketizer_new (GstRawWireDecoder *decoder, GstElement *element)
{
  GstRawDepacketizer *self = g_new0 (GstRawDepacketizer, 1);

  GST_DEBUG_CATEGORY_INIT (raw_wire_debug, "rawwire", 0, "Wire decoders");
  self->decoder = decoder;
  self->element = element;
  gst_raw_info_set_tile (&self->colors, GST_RAW_DEFAULT_TILE);
  self->fps_d = 1;
  self->base_time = GST_CLOCK_TIME_NONE;
  self->output = g_array_new (FALSE, FALSE, sizeof (Frame));
  g_mutex_init (&self->stats_lock);
  decoder->sink = (GstRawWireSink){ on_begin, on_frame, self, on_log };
  return self;
}

void
gst_raw_depacketizer_free (GstRawDepacketizer *self)
{
  gst_raw_depacketizer_flush (self);
  for (guint i = 0; i < N_MARKS; i++)
    clear_reference_times (&self->marks[i]);
  clear_reference_times (&self->origin);
  gst_raw_wire_decoder_free (self->decoder);
  gst_raw_pool_clear (&self->pool);
  g_array_unref (self->output);
  g_mutex_clear (&self->stats_lock);
  g_free (self);
}

void
gst_raw_depacketizer_set_mosaic (GstRawDepacketizer *self, GstRawMosaic mosaic)
{
  self->colors.mosaic = mosaic;
}

gboolean
gst_raw_depacketizer_set_tile (GstRawDepacketizer *self, const gchar *tile)
{
  return gst_raw_info_set_tile (&self->colors, tile);
}

void
gst_raw_depacketizer_set_framerate (GstRawDepacketizer *self, gint fps_n,
    gint fps_d)
{
  if (fps_n == self->fps_n && fps_d == self->fps_d)
    return;
  gst_raw_depacketizer_set_next_time (self, next_time (self));
  self->fps_n = fps_n;
  self->fps_d = fps_d;
}

void
gst_raw_depacketizer_set_next_time (GstRawDepacketizer *self, GstClockTime time)
{
  self->base_time = time;
  self->frames_since_base = 0;
}

void
gst_raw_depacketizer_push (GstRawDepacketizer *self, GstBuffer *wire)
{
  g_queue_push_tail (&self->input, wire);
}

void
gst_raw_depacketizer_drain (GstRawDepacketizer *self)
{
  g_queue_push_tail (&self->input, NULL);
}

static void
close_wire (GstRawDepacketizer *self)
{
  if (self->wire)
    gst_buffer_unmap (self->wire, &self->wire_map);
  gst_clear_buffer (&self->wire);
}

static void
open_next_input (GstRawDepacketizer *self)
{
  g_autoptr (GstBuffer) wire = g_queue_pop_head (&self->input);

  /* Bytes that cannot be read are a gap like any other. */
  if (!wire || !gst_buffer_map (wire, &self->wire_map, GST_MAP_READ)) {
    gst_raw_wire_decoder_drain (self->decoder);
    return;
  }
  add_mark (self, wire);
  self->wire = g_steal_pointer (&wire);
  self->wire_offset = 0;
}

static void
decode_slice (GstRawDepacketizer *self)
{
  gsize size = MIN (self->wire_map.size - self->wire_offset, SLICE_BYTES);

  if (size > 0)
    gst_raw_wire_decoder_feed (self->decoder,
        self->wire_map.data + self->wire_offset, size);
  self->wire_offset += size;
  if (self->wire_offset == self->wire_map.size)
    close_wire (self);
}

GstBuffer *
gst_raw_depacketizer_pop (GstRawDepacketizer *self, GstRawInfo *info)
{
  Frame frame;

  while (self->output->len == 0 && (self->wire || self->input.length > 0)) {
    if (self->wire)
      decode_slice (self);
    else
      open_next_input (self);
  }

  g_mutex_lock (&self->stats_lock);
  self->bytes = self->decoder->position;
  memcpy (self->counters, self->decoder->counters, sizeof (self->counters));
  g_mutex_unlock (&self->stats_lock);

  if (self->output->len == 0)
    return NULL;
  frame = g_array_index (self->output, Frame, 0);
  g_array_remove_index (self->output, 0);
  if (info)
    *info = frame.info;
  return frame.buffer;
}

void
gst_raw_depacketizer_flush (GstRawDepacketizer *self)
{
  gst_raw_wire_decoder_reset (self->decoder);
  close_wire (self);
  while (self->input.length > 0) {
    GstBuffer *wire = g_queue_pop_head (&self->input);

    gst_clear_buffer (&wire);
  }
  for (guint i = 0; i < self->output->len; i++)
    gst_buffer_unref (g_array_index (self->output, Frame, i).buffer);
  g_array_set_size (self->output, 0);
  release_picture (self);
  self->has_origin = FALSE;
  gst_raw_depacketizer_set_next_time (self, GST_CLOCK_TIME_NONE);
}

gboolean
gst_raw_depacketizer_check_found (GstRawDepacketizer *self, GError **error)
{
  const GstRawWireDecoder *decoder = self->decoder;

  if (decoder->frames_found > 0)
    return TRUE;
  g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE,
      "No row was found in %" G_GUINT64_FORMAT " bytes. %s%s%s",
      decoder->position, decoder->refusal, *decoder->refusal ? " " : "",
      decoder->klass->expected);
  return FALSE;
}

const gchar *
gst_raw_depacketizer_explain_damage (GstRawDepacketizer *self)
{
  const GstRawWireDecoderClass *klass = self->decoder->klass;
  const gchar *cause =
      klass->explain_damage ? klass->explain_damage (self->decoder) : NULL;

  return cause ? cause
               : "Rows are missing, or the source flagged them. Check that the "
                 "capture holds whole frames, and that the receiver keeps up.";
}

void
gst_raw_depacketizer_add_stats (GstRawDepacketizer *self, GstStructure *stats)
{
  const gchar *const *names = self->decoder->klass->counter_names;

  g_mutex_lock (&self->stats_lock);
  gst_structure_set (stats, "bytes", G_TYPE_UINT64, self->bytes, NULL);
  for (guint i = 0; names && names[i]; i++)
    gst_structure_set (stats, names[i], G_TYPE_UINT64, self->counters[i], NULL);
  g_mutex_unlock (&self->stats_lock);
}
