/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "dngwriter.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <tiffio.h>

/* Room for the header and both directories, with every string at its longest
 * and escaped. */
#define MAX_TAG_BYTES 4096

/* dcraw reads this much from the start of ImageDescription, whatever its
 * length, and gives up if the file ends sooner. */
#define TAIL_BYTES 512

#define EXIF_DATE_FORMAT "%Y:%m:%d %H:%M:%S"
#define PHOTOMETRIC_LINEAR_RAW 34892
#define ILLUMINANT_D65 21
#define ISO_AT_UNITY_GAIN 100

typedef struct {
  guint8 *data;
  gsize capacity;
  gsize size;
  gsize position;
} MemoryFile;

static tmsize_t
memory_read (thandle_t handle, void *data, tmsize_t size)
{
  return 0;
}

static tmsize_t
memory_write (thandle_t handle, void *data, tmsize_t size)
{
  MemoryFile *file = handle;

  if (file->position > file->capacity ||
      (gsize) size > file->capacity - file->position)
    return -1;
  /* libtiff seeks past the end to align a directory. */
  if (file->position > file->size)
    memset (file->data + file->size, 0, file->position - file->size);
  memcpy (file->data + file->position, data, size);
  file->position += size;
  file->size = MAX (file->size, file->position);
  return size;
}

static toff_t
memory_seek (thandle_t handle, toff_t offset, int whence)
{
  MemoryFile *file = handle;

  if (whence == SEEK_SET)
    file->position = offset;
  else
    file->position =
        offset + (whence == SEEK_END ? file->size : file->position);
  return file->position;
}

static int
memory_close (thandle_t handle)
{
  return 0;
}

static toff_t
memory_size (thandle_t handle)
{
  return ((MemoryFile *) handle)->size;
}

static gdouble
total_gain (const GstRawSensorValues *sensor)
{
  return (GST_RAW_SENSOR_HAS (sensor, ANALOGUE_GAIN) ? sensor->analogue_gain
                                                     : 1) *
      (GST_RAW_SENSOR_HAS (sensor, DIGITAL_GAIN) ? sensor->digital_gain : 1);
}

static void
set_time_tag (TIFF *tiff, guint tag, GDateTime *time, const gchar *format)
{
  g_autofree gchar *text = g_date_time_format (time, format);

  TIFFSetField (tiff, tag, text);
}

/* Comes first in the file, so that the main directory can point to it. */
static gboolean
write_exif_directory (TIFF *tiff, const GstRawSensorValues *sensor,
    GDateTime *time)
{
  gdouble iso = round (total_gain (sensor) * ISO_AT_UNITY_GAIN);
  gboolean has_iso = iso >= 1 &&
      (sensor->known &
          (GST_RAW_FIELD_ANALOGUE_GAIN | GST_RAW_FIELD_DIGITAL_GAIN));
  gboolean has_exposure = GST_RAW_SENSOR_HAS (sensor, EXPOSURE_TIME) &&
      sensor->exposure_time > 0 && isfinite (sensor->exposure_time);
  uint64_t offset;

  if (!has_iso && !has_exposure && !time)
    return TRUE;

  TIFFFreeDirectory (tiff);
  TIFFCreateEXIFDirectory (tiff);
  TIFFSetField (tiff, EXIFTAG_EXIFVERSION, "0231");
  if (time) {
    set_time_tag (tiff, EXIFTAG_DATETIMEORIGINAL, time, EXIF_DATE_FORMAT);
    set_time_tag (tiff, EXIFTAG_SUBSECTIMEORIGINAL, time, "%f");
#ifdef EXIFTAG_OFFSETTIMEORIGINAL /* since libtiff 4.2 */
    set_time_tag (tiff, EXIFTAG_OFFSETTIMEORIGINAL, time, "%:z");
#endif
  }
  if (has_exposure)
    TIFFSetField (tiff, EXIFTAG_EXPOSURETIME, sensor->exposure_time / 1e6);
  if (has_iso)
    TIFFSetField (tiff, EXIFTAG_ISOSPEEDRATINGS, 1,
        &(uint16_t){ MIN (iso, G_MAXUINT16) });
  if (!TIFFWriteCustomDirectory (tiff, &offset))
    return FALSE;

  TIFFFreeDirectory (tiff);
  TIFFCreateDirectory (tiff);
  return TIFFSetField (tiff, TIFFTAG_EXIFIFD, offset);
}

static void
set_layout_tags (TIFF *tiff, const GstRawInfo *info)
{
  TIFFSetField (tiff, TIFFTAG_DNGVERSION, (uint8_t[]){ 1, 4, 0, 0 });
  TIFFSetField (tiff, TIFFTAG_DNGBACKWARDVERSION, (uint8_t[]){ 1, 1, 0, 0 });
  TIFFSetField (tiff, TIFFTAG_SUBFILETYPE, 0);
  TIFFSetField (tiff, TIFFTAG_IMAGEWIDTH, info->width);
  TIFFSetField (tiff, TIFFTAG_IMAGELENGTH, info->height);
  TIFFSetField (tiff, TIFFTAG_ROWSPERSTRIP, info->height);
  TIFFSetField (tiff, TIFFTAG_BITSPERSAMPLE,
      info->packing == GST_RAW_PACKING_8 ? 8 : 16);
  TIFFSetField (tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
  TIFFSetField (tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
  TIFFSetField (tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  TIFFSetField (tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
  TIFFSetField (tiff, TIFFTAG_PHOTOMETRIC,
      info->mosaic == GST_RAW_MOSAIC_MONO ? PHOTOMETRIC_LINEAR_RAW
                                          : PHOTOMETRIC_CFA);
}

static void
set_color_tags (TIFF *tiff, const GstRawInfo *info,
    const GstDngBalance *balance)
{
  /* DNG demands a matrix. With none measured, this one, from XYZ to sRGB,
   * leaves the colours as the sensor saw them. */
  static const float matrix[] = { 3.2406f, -1.5372f, -0.4986f, -0.9689f,
    1.8758f, 0.0415f, 0.0557f, -0.2040f, 1.0570f };
  static const gchar planes[] = "RGB";
  uint8_t pattern[4];

  for (guint i = 0; i < G_N_ELEMENTS (pattern); i++)
    pattern[i] =
        strchr (planes, gst_raw_info_color_at (info, i % 2, i / 2)) - planes;

  TIFFSetField (tiff, TIFFTAG_CFAREPEATPATTERNDIM, (uint16_t[]){ 2, 2 });
  /* Whether this tag takes a count depends on libtiff's version. */
  if (TIFFFieldPassCount (TIFFFieldWithTag (tiff, TIFFTAG_CFAPATTERN)))
    TIFFSetField (tiff, TIFFTAG_CFAPATTERN, 4, pattern);
  else
    TIFFSetField (tiff, TIFFTAG_CFAPATTERN, pattern);
  TIFFSetField (tiff, TIFFTAG_COLORMATRIX1, 9, matrix);
  TIFFSetField (tiff, TIFFTAG_CALIBRATIONILLUMINANT1, ILLUMINANT_D65);
  if (balance->red_gain > 0 && balance->blue_gain > 0)
    TIFFSetField (tiff, TIFFTAG_ASSHOTNEUTRAL, 3,
        (float[]){ 1 / balance->red_gain, 1, 1 / balance->blue_gain });
}

/* Converters expect every file to name one. */
static const gchar *
maker_of (const gchar *model)
{
  g_autofree gchar *name = g_ascii_strdown (model, -1);

  return g_str_has_prefix (name, "mira") || g_str_has_prefix (name, "naneye")
      ? "ams OSRAM"
      : "Unknown";
}

static void
set_sensor_tags (TIFF *tiff, const GstRawFrame *frame)
{
  g_autoptr (GstStructure) meta =
      gst_structure_new_empty (GST_RAW_SENSOR_META_NAME);
  g_autofree gchar *description = NULL;
  GstRawSensorValues sensor = frame->sensor;
  const gchar *model = GST_RAW_SENSOR_HAS (&sensor, SENSOR) && *sensor.sensor
      ? sensor.sensor
      : "Raw sensor";

  TIFFSetField (tiff, TIFFTAG_MAKE, maker_of (model));
  TIFFSetField (tiff, TIFFTAG_MODEL, model);
  TIFFSetField (tiff, TIFFTAG_UNIQUECAMERAMODEL, model);
  if (GST_RAW_SENSOR_HAS (&sensor, SERIAL_NUMBER) && *sensor.serial_number)
    TIFFSetField (tiff, TIFFTAG_CAMERASERIALNUMBER, sensor.serial_number);
  TIFFSetField (tiff, TIFFTAG_SOFTWARE, PACKAGE " " VERSION);
  TIFFSetField (tiff, TIFFTAG_WHITELEVEL, 1,
      &(uint32_t){ gst_raw_frame_white_level (frame) });
  if (GST_RAW_SENSOR_HAS (&sensor, BLACK_LEVEL))
    TIFFSetField (tiff, TIFFTAG_BLACKLEVEL, 1, &(float){ sensor.black_level });

  /* The standard tags round some values, and have no place for others. */
  GST_RAW_SENSOR_SET (&sensor, BIT_DEPTH, bit_depth, frame->info.depth);
  GST_RAW_SENSOR_SET (&sensor, SHIFT, shift, 0);
  gst_raw_sensor_values_to_structure (&sensor, meta);
  description = gst_structure_to_string (meta);
  TIFFSetField (tiff, TIFFTAG_IMAGEDESCRIPTION, description);
}

static void
to_counts (guint8 *counts, const guint8 *row, const GstRawInfo *info)
{
  for (guint x = 0; x < info->width; x++) {
    if (info->packing == GST_RAW_PACKING_8)
      counts[x] = row[x] >> info->shift;
    else
      ((guint16 *) counts)[x] = ((const guint16 *) row)[x] >> info->shift;
  }
}

/* Successive writes to one strip append to it. */
static gboolean
write_counts (TIFF *tiff, const GstRawFrame *frame)
{
  const GstRawInfo *info = &frame->info;
  tmsize_t row_bytes = gst_raw_info_row_bytes (info);
  g_autofree guint8 *counts = g_malloc (row_bytes);

  for (guint y = 0; y < info->height; y++) {
    guint8 *row = gst_raw_frame_row (frame, y);

    if (info->shift > 0) {
      to_counts (counts, row, info);
      row = counts;
    }
    if (TIFFWriteRawStrip (tiff, 0, row, row_bytes) != row_bytes)
      return FALSE;
  }
  return TRUE;
}

gsize
gst_dng_max_size (const GstRawInfo *info)
{
  return gst_raw_info_row_bytes (info) * info->height + MAX_TAG_BYTES +
      TAIL_BYTES;
}

gsize
gst_dng_write (const GstRawFrame *frame, const GstDngShot *shot, guint8 *data,
    gsize capacity, GError **error)
{
  MemoryFile file = { .data = data, .capacity = capacity - TAIL_BYTES };
  TIFF *tiff = TIFFClientOpen ("dngenc", "wl", &file, memory_read, memory_write,
      memory_seek, memory_close, memory_size, NULL, NULL);
  gboolean ok = tiff && write_exif_directory (tiff, &frame->sensor, shot->time);

  if (ok) {
    set_layout_tags (tiff, &frame->info);
    set_sensor_tags (tiff, frame);
    if (shot->time)
      set_time_tag (tiff, TIFFTAG_DATETIME, shot->time, EXIF_DATE_FORMAT);
    if (frame->info.mosaic != GST_RAW_MOSAIC_MONO)
      set_color_tags (tiff, &frame->info, &shot->balance);
    ok = write_counts (tiff, frame) && TIFFWriteDirectory (tiff);
  }
  if (tiff)
    TIFFClose (tiff);
  if (ok) {
    memset (data + file.size, 0, TAIL_BYTES);
    return file.size + TAIL_BYTES;
  }

  g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_ENCODE,
      "libtiff could not write the DNG. Its reason is on standard error.");
  return 0;
}
