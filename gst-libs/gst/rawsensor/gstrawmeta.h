/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The two custom metas, as plain structures.
 * docs/reference/caps-and-metadata.md has the fields that applications see. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_RAW_SENSOR_META_NAME "GstRawSensorMeta"
#define GST_RAW_HISTOGRAM_META_NAME "GstRawHistogramMeta"

typedef enum {
  GST_RAW_FIELD_SENSOR = 1 << 0,
  GST_RAW_FIELD_SEQUENCE = 1 << 1,
  GST_RAW_FIELD_BIT_DEPTH = 1 << 2,
  GST_RAW_FIELD_SHIFT = 1 << 3,
  GST_RAW_FIELD_BLACK_LEVEL = 1 << 4,
  GST_RAW_FIELD_WHITE_LEVEL = 1 << 5,
  GST_RAW_FIELD_ROWS_MISSING = 1 << 6,
  GST_RAW_FIELD_WORDS_BAD = 1 << 7,
  GST_RAW_FIELD_EXPOSURE_TIME = 1 << 8,
  GST_RAW_FIELD_ANALOGUE_GAIN = 1 << 9,
  GST_RAW_FIELD_DIGITAL_GAIN = 1 << 10,
  GST_RAW_FIELD_TEMPERATURE = 1 << 11,
  GST_RAW_FIELD_CONTEXT = 1 << 12,
  GST_RAW_FIELD_OFFSET_X = 1 << 13,
  GST_RAW_FIELD_OFFSET_Y = 1 << 14,
  GST_RAW_FIELD_BINNING = 1 << 15,
  GST_RAW_FIELD_HFLIP = 1 << 16,
  GST_RAW_FIELD_VFLIP = 1 << 17,
  GST_RAW_FIELD_STROBE = 1 << 18,
  GST_RAW_FIELD_CYCLE_STEP = 1 << 19,
  GST_RAW_FIELD_SERIAL_NUMBER = 1 << 20,
  GST_RAW_FIELD_SHORT_EXPOSURE_TIME = 1 << 21,
} GstRawField;

/* The fields of a GstRawSensorMeta. Only those in `known` mean anything. */
typedef struct {
  guint known;
  gchar sensor[64];
  guint64 sequence;
  guint bit_depth;
  guint shift;
  guint black_level;
  guint white_level;
  guint rows_missing;
  guint words_bad;
  gdouble exposure_time; /* µs */
  gdouble analogue_gain;
  gdouble digital_gain;
  gdouble temperature; /* °C */
  gchar context[64];

  /* The frame shows the window that begins at this pixel of the unflipped,
   * unbinned array. Binning and then the flips apply within the window. */
  guint offset_x;
  guint offset_y;
  guint binning;
  gboolean hflip;
  gboolean vflip;

  gboolean strobe;
  guint cycle_step; /* from 0 */
  gchar serial_number[64];
  gdouble short_exposure_time; /* µs */
} GstRawSensorValues;

/* GST_RAW_SENSOR_SET (&values, BLACK_LEVEL, black_level, 64) */
#define GST_RAW_SENSOR_SET(values, FIELD, member, value) \
  ((values)->known |= GST_RAW_FIELD_##FIELD, (values)->member = (value))
#define GST_RAW_SENSOR_SET_STRING(values, FIELD, member, value) \
  ((values)->known |= GST_RAW_FIELD_##FIELD, \
      g_strlcpy ((values)->member, (value), sizeof ((values)->member)))
#define GST_RAW_SENSOR_HAS(values, FIELD) \
  (((values)->known & GST_RAW_FIELD_##FIELD) != 0)

typedef struct {
  GstBuffer *bins; /* n_bins native guint32; borrowed */
  guint n_bins;
  guint clipped_black;
  guint clipped_white;
  gboolean has_mean;
  gdouble mean;
  gboolean from_sensor;
} GstRawHistogram;

/* Registers both metas. Every plugin calls it when it loads. */
void gst_raw_meta_register (void);

/* Without the meta, returns FALSE and leaves no field known. */
gboolean gst_raw_sensor_meta_get (GstBuffer *buffer,
    GstRawSensorValues *values);

/* Makes the meta of a writable buffer say exactly `values`. Fields that an
 * application added stay. */
void gst_raw_sensor_meta_set (GstBuffer *buffer,
    const GstRawSensorValues *values);

/* Copies the fields that `from` knows and `values` does not. */
void gst_raw_sensor_values_merge (GstRawSensorValues *values,
    const GstRawSensorValues *from);

void gst_raw_sensor_values_from_structure (GstRawSensorValues *values,
    const GstStructure *structure);
void gst_raw_sensor_values_to_structure (const GstRawSensorValues *values,
    GstStructure *structure);

gboolean gst_raw_histogram_meta_get (GstBuffer *buffer,
    GstRawHistogram *histogram);

/* Replaces any histogram that the writable buffer has. */
void gst_raw_histogram_meta_set (GstBuffer *buffer,
    const GstRawHistogram *histogram);

/* Posts the `raw-histogram` element message. */
void gst_raw_histogram_post (GstElement *element,
    const GstRawHistogram *histogram, const GstRawSensorValues *sensor,
    GstClockTime timestamp);

G_END_DECLS
