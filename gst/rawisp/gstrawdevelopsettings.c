/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawdevelopsettings.h"

#include "develop/auto-tone.h"
#include <gst/rawsensor/gstrawenum.h>
#include <math.h>

#define FROM_META (-1)

#define LIVE \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)
#define CONTROLLABLE (LIVE | GST_PARAM_CONTROLLABLE)

/* A switch comes after the values that turn it, so that setting all properties
 * in order, as a preset does, restores it. */
enum {
  PROP_METHOD = 1,
  PROP_BLACK_LEVEL,
  PROP_WHITE_LEVEL,
  PROP_AUTO_LEVELS,
  PROP_RED_GAIN,
  PROP_BLUE_GAIN,
  PROP_AWB_ENABLE,
  PROP_COLOR_MATRIX,
  PROP_GAMMA,
  PROP_TRANSFER,
  PROP_PATTERN,
  PROP_INFRARED_SUBTRACTION,
  PROP_RGBIR_OUTPUT,
  PROP_N_THREADS,
};

static const GstRawDevelopSettings defaults = {
  .method = GST_RAW_DEMOSAIC_GRADIENT,
  .black_level = FROM_META,
  .white_level = FROM_META,
  .red_gain = 1,
  .blue_gain = 1,
  .awb_enable = TRUE,
  .gamma = 2.2,
  .transfer = GST_RAW_TRANSFER_SRGB,
  .rgbir_output = GST_RAW_RGBIR_OUTPUT_COLOR,
  .n_threads = 1,
};

static const GEnumValue methods[] = {
  { GST_RAW_DEMOSAIC_BILINEAR,
      "The mean of the nearest pixels of a colour: fastest", "bilinear" },
  { GST_RAW_DEMOSAIC_GRADIENT,
      "Corrected by the other colours' gradients: sharper, with weaker fringes",
      "gradient" },
  { 0 },
};

static const GEnumValue transfers[] = {
  { GST_RAW_TRANSFER_SRGB, "The sRGB curve, for displays", "srgb" },
  { GST_RAW_TRANSFER_GAMMA, "The plain power of the gamma property", "gamma" },
  { 0 },
};

static const GEnumValue rgbir_outputs[] = {
  { GST_RAW_RGBIR_OUTPUT_COLOR, "Colour, with the infrared subtracted",
      "color" },
  { GST_RAW_RGBIR_OUTPUT_INFRARED, "The infrared, in grey", "infrared" },
  { 0 },
};

static void
install_tone_properties (GObjectClass *klass)
{
  g_object_class_install_property (klass, PROP_BLACK_LEVEL,
      g_param_spec_int ("black-level", "Black level",
          "The level that becomes black, in sensor counts "
          "(-1 = the frame's meta, or else 0)",
          FROM_META, G_MAXUINT16 - 1, defaults.black_level, CONTROLLABLE));
  g_object_class_install_property (klass, PROP_WHITE_LEVEL,
      g_param_spec_int ("white-level", "White level",
          "The level that becomes white, in counts: the one at which the "
          "sensor clips, less any black level that was subtracted before (-1 = "
          "the frame's meta, or else full scale)",
          FROM_META, G_MAXUINT16, defaults.white_level, CONTROLLABLE));
  g_object_class_install_property (klass, PROP_AUTO_LEVELS,
      g_param_spec_boolean ("auto-levels", "Automatic levels",
          "Stretch a mono or infrared picture to the full range, clipping "
          "0.5 % of the pixels at each end",
          defaults.auto_levels, CONTROLLABLE));
  g_object_class_install_property (klass, PROP_GAMMA,
      g_param_spec_double ("gamma", "Gamma",
          "Output = light ^ (1 / gamma), so 1 is linear. Setting it selects "
          "transfer=gamma",
          1, 5, defaults.gamma, LIVE));
  g_object_class_install_property (klass, PROP_TRANSFER,
      g_param_spec_enum ("transfer", "Transfer curve",
          "The curve from light to output values",
          gst_raw_enum_type ("GstRawTransfer", transfers), defaults.transfer,
          LIVE));
}

static void
install_color_properties (GObjectClass *klass)
{
  g_object_class_install_property (klass, PROP_RED_GAIN,
      g_param_spec_double ("red-gain", "Red gain",
          "White balance: the linear gain of red over that of green. Setting "
          "it turns awb-enable off; reading gives the gain in use",
          GST_RAW_MIN_BALANCE, GST_RAW_MAX_BALANCE, defaults.red_gain,
          CONTROLLABLE));
  g_object_class_install_property (klass, PROP_BLUE_GAIN,
      g_param_spec_double ("blue-gain", "Blue gain",
          "White balance: the linear gain of blue over that of green. Setting "
          "it turns awb-enable off; reading gives the gain in use",
          GST_RAW_MIN_BALANCE, GST_RAW_MAX_BALANCE, defaults.blue_gain,
          CONTROLLABLE));
  g_object_class_install_property (klass, PROP_AWB_ENABLE,
      g_param_spec_boolean ("awb-enable", "Automatic white balance",
          "Choose the gains that make the scene grey on average. Turning it "
          "off keeps the last gains",
          defaults.awb_enable, CONTROLLABLE));
  g_object_class_install_property (klass, PROP_COLOR_MATRIX,
      gst_param_spec_array ("color-matrix", "Colour matrix",
          "9 factors, row by row, from white-balanced linear RGB to the "
          "output's, as \"<1.6,-0.4,-0.2,-0.3,1.5,-0.2,0,-0.6,1.6>\". Rows "
          "that add up to 1 keep white (empty = none)",
          g_param_spec_double ("factor", "Factor", "A linear factor",
              -GST_RAW_MATRIX_LIMIT, GST_RAW_MATRIX_LIMIT, 0,
              G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS),
          LIVE));
}

static void
install_rgbir_properties (GObjectClass *klass)
{
  g_object_class_install_property (klass, PROP_PATTERN,
      g_param_spec_string ("pattern", "RGB-IR pattern",
          "The 4x4 RGB-IR tile as 16 letters, row by row, such "
          "as " GST_RAW_DEFAULT_TILE ". With it, any input is taken as RGB-IR "
          "(unset = as the caps say)",
          NULL, LIVE));
  g_object_class_install_property (klass, PROP_INFRARED_SUBTRACTION,
      gst_param_spec_array ("infrared-subtraction", "Infrared subtraction",
          "How much of the infrared pixels' signal to subtract from an RGB-IR "
          "sensor's colours: one factor from 0 to 4, or one each for red, "
          "green and blue, as \"<1.1,1.0,0.9>\" (empty = 1)",
          g_param_spec_double ("factor", "Factor", "A linear factor", 0, 4, 1,
              G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS),
          LIVE));
  g_object_class_install_property (klass, PROP_RGBIR_OUTPUT,
      g_param_spec_enum ("rgbir-output", "RGB-IR output",
          "The picture to make of an RGB-IR frame",
          gst_raw_enum_type ("GstRawRgbirOutput", rgbir_outputs),
          defaults.rgbir_output, LIVE));
}

void
gst_raw_develop_settings_install (GObjectClass *klass)
{
  g_object_class_install_property (klass, PROP_METHOD,
      g_param_spec_enum ("method", "Method",
          "How to interpolate the colours that a pixel lacks",
          gst_raw_enum_type ("GstRawDemosaic", methods), defaults.method,
          LIVE));
  install_tone_properties (klass);
  install_color_properties (klass);
  install_rgbir_properties (klass);
  g_object_class_install_property (klass, PROP_N_THREADS,
      g_param_spec_uint ("n-threads", "Threads",
          "Maximum number of threads to use, of which " G_STRINGIFY (
              GST_RAW_MAX_THREADS) " at most start (0 = one for each "
                                   "processor)",
          0, G_MAXINT, defaults.n_threads, LIVE));
}

void
gst_raw_develop_settings_init (GstRawDevelopSettings *settings)
{
  *settings = defaults;
}

static void
numbers_from_value (GstRawNumbers *numbers, const GValue *array)
{
  numbers->n = gst_value_array_get_size (array);
  for (guint i = 0; i < MIN (numbers->n, G_N_ELEMENTS (numbers->values)); i++)
    numbers->values[i] =
        g_value_get_double (gst_value_array_get_value (array, i));
}

static void
numbers_to_value (const GstRawNumbers *numbers, GValue *array)
{
  for (guint i = 0; i < MIN (numbers->n, G_N_ELEMENTS (numbers->values)); i++) {
    GValue number = G_VALUE_INIT;

    g_value_init (&number, G_TYPE_DOUBLE);
    g_value_set_double (&number, numbers->values[i]);
    gst_value_array_append_and_take_value (array, &number);
  }
}

gboolean
gst_raw_develop_settings_set (GstRawDevelopSettings *settings, guint id,
    const GValue *value)
{
  switch (id) {
    case PROP_METHOD:
      settings->method = g_value_get_enum (value);
      return FALSE;
    case PROP_BLACK_LEVEL:
      settings->black_level = g_value_get_int (value);
      return FALSE;
    case PROP_WHITE_LEVEL:
      settings->white_level = g_value_get_int (value);
      return FALSE;
    case PROP_AUTO_LEVELS:
      settings->auto_levels = g_value_get_boolean (value);
      return FALSE;
    case PROP_RED_GAIN:
      settings->red_gain = g_value_get_double (value);
      settings->awb_enable = FALSE;
      return FALSE;
    case PROP_BLUE_GAIN:
      settings->blue_gain = g_value_get_double (value);
      settings->awb_enable = FALSE;
      return FALSE;
    case PROP_AWB_ENABLE:
      settings->awb_enable = g_value_get_boolean (value);
      return FALSE;
    case PROP_COLOR_MATRIX:
      numbers_from_value (&settings->color_matrix, value);
      return FALSE;
    case PROP_GAMMA:
      settings->gamma = g_value_get_double (value);
      settings->transfer = GST_RAW_TRANSFER_GAMMA;
      return TRUE;
    case PROP_TRANSFER:
      settings->transfer = g_value_get_enum (value);
      return TRUE;
    case PROP_PATTERN:
      g_strlcpy (settings->pattern,
          g_value_get_string (value) ? g_value_get_string (value) : "",
          sizeof (settings->pattern));
      return TRUE;
    case PROP_INFRARED_SUBTRACTION:
      numbers_from_value (&settings->infrared_subtraction, value);
      return FALSE;
    case PROP_RGBIR_OUTPUT:
      settings->rgbir_output = g_value_get_enum (value);
      return TRUE;
    case PROP_N_THREADS:
      settings->n_threads = g_value_get_uint (value);
      return FALSE;
    default:
      g_return_val_if_reached (FALSE);
  }
}

void
gst_raw_develop_settings_get (const GstRawDevelopSettings *settings, guint id,
    GValue *value)
{
  switch (id) {
    case PROP_METHOD:
      g_value_set_enum (value, settings->method);
      break;
    case PROP_BLACK_LEVEL:
      g_value_set_int (value, settings->black_level);
      break;
    case PROP_WHITE_LEVEL:
      g_value_set_int (value, settings->white_level);
      break;
    case PROP_AUTO_LEVELS:
      g_value_set_boolean (value, settings->auto_levels);
      break;
    case PROP_RED_GAIN:
      g_value_set_double (value, settings->red_gain);
      break;
    case PROP_BLUE_GAIN:
      g_value_set_double (value, settings->blue_gain);
      break;
    case PROP_AWB_ENABLE:
      g_value_set_boolean (value, settings->awb_enable);
      break;
    case PROP_COLOR_MATRIX:
      numbers_to_value (&settings->color_matrix, value);
      break;
    case PROP_GAMMA:
      g_value_set_double (value, settings->gamma);
      break;
    case PROP_TRANSFER:
      g_value_set_enum (value, settings->transfer);
      break;
    case PROP_PATTERN:
      g_value_set_string (value, *settings->pattern ? settings->pattern : NULL);
      break;
    case PROP_INFRARED_SUBTRACTION:
      numbers_to_value (&settings->infrared_subtraction, value);
      break;
    case PROP_RGBIR_OUTPUT:
      g_value_set_enum (value, settings->rgbir_output);
      break;
    case PROP_N_THREADS:
      g_value_set_uint (value, settings->n_threads);
      break;
    default:
      g_return_if_reached ();
  }
}

GstRawCurveShape
gst_raw_develop_settings_curve (const GstRawDevelopSettings *settings)
{
  if (settings->transfer == GST_RAW_TRANSFER_SRGB)
    return (GstRawCurveShape){ .function = GST_VIDEO_TRANSFER_SRGB };
  return (GstRawCurveShape){ .gamma = settings->gamma };
}

gboolean
gst_raw_develop_settings_give_gray (const GstRawDevelopSettings *settings,
    GstRawMosaic mosaic)
{
  const GstRawRecipe recipe = { .show_infrared = settings->rgbir_output ==
        GST_RAW_RGBIR_OUTPUT_INFRARED };

  return gst_raw_recipe_gives_gray (&recipe,
      *settings->pattern ? GST_RAW_MOSAIC_RGBIR : mosaic);
}

#define REFUSE(error, ...) \
  (g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS, \
       __VA_ARGS__), \
      FALSE)

static void
find_levels (const GstRawDevelopSettings *settings, const GstRawFrame *frame,
    guint *black, guint *white)
{
  *black = 0;
  if (settings->black_level != FROM_META)
    *black = settings->black_level;
  else if (GST_RAW_SENSOR_HAS (&frame->sensor, BLACK_LEVEL))
    *black = frame->sensor.black_level;
  *white = settings->white_level != FROM_META
      ? (guint) settings->white_level
      : gst_raw_frame_white_level (frame);
}

static gboolean
check_levels (const GstRawDevelopSettings *settings, const GstRawFrame *frame,
    GError **error)
{
  guint full_scale = gst_raw_info_full_scale (&frame->info), black, white;

  find_levels (settings, frame, &black, &white);
  if (white > full_scale)
    return REFUSE (error,
        "white-level=%u is more than these %u-bit frames can reach. Give it in "
        "sensor counts, up to %u.",
        white, frame->info.depth, full_scale);
  if (black >= white &&
      (settings->black_level != FROM_META ||
          settings->white_level != FROM_META))
    return REFUSE (error,
        "The black level, %u, is not below the white level, %u. Set "
        "black-level and white-level in sensor counts, from 0 to %u.",
        black, white, full_scale);
  return TRUE;
}

static gboolean
check_matrix (const GstRawNumbers *matrix, GError **error)
{
  if (matrix->n != 0 && matrix->n != 9)
    return REFUSE (error,
        "color-matrix has %u factors. Give 9, row by row, as "
        "\"<1,0,0,0,1,0,0,0,1>\".",
        matrix->n);

  for (guint i = 0; i < matrix->n; i += 3) {
    const gdouble *row = &matrix->values[i];
    gdouble sum = fabs (row[0]) + fabs (row[1]) + fabs (row[2]);

    if (!(sum <= GST_RAW_MATRIX_LIMIT))
      return REFUSE (error,
          "Row %u of color-matrix is too strong: without their signs, its "
          "factors add up to %g. Keep that at %g or less.",
          i / 3 + 1, sum, GST_RAW_MATRIX_LIMIT);
  }
  return TRUE;
}

static gboolean
check_rgbir (const GstRawDevelopSettings *settings, const GstRawFrame *frame,
    GError **error)
{
  const guint n_shares = settings->infrared_subtraction.n;
  GstRawInfo unused = { 0 };

  if (*settings->pattern && !gst_raw_info_set_tile (&unused, settings->pattern))
    return REFUSE (error,
        "The pattern is no RGB-IR tile. Give 16 letters that use R, G, B and "
        "I, such as pattern=" GST_RAW_DEFAULT_TILE ".");
  if (frame && settings->rgbir_output == GST_RAW_RGBIR_OUTPUT_INFRARED &&
      !*settings->pattern && frame->info.mosaic != GST_RAW_MOSAIC_RGBIR)
    return REFUSE (error,
        "rgbir-output=infrared needs RGB-IR frames. If these are, whatever "
        "their caps say, set pattern=" GST_RAW_DEFAULT_TILE " or their tile.");
  if (n_shares == 2 || n_shares > 3)
    return REFUSE (error,
        "infrared-subtraction has %u factors. Give one, or three for red, "
        "green and blue.",
        n_shares);
  return TRUE;
}

gboolean
gst_raw_develop_settings_check (const GstRawDevelopSettings *settings,
    const GstRawFrame *frame, GError **error)
{
  return (!frame || check_levels (settings, frame, error)) &&
      check_matrix (&settings->color_matrix, error) &&
      check_rgbir (settings, frame, error);
}

void
gst_raw_develop_settings_to_recipe (const GstRawDevelopSettings *settings,
    GstRawFrame *frame, GstRawRecipe *recipe)
{
  const GstRawNumbers *matrix = &settings->color_matrix;
  const GstRawNumbers *shares = &settings->infrared_subtraction;
  guint black, white;

  /* One frame's meta, as from damaged check pixels, must not end the stream. */
  find_levels (settings, frame, &black, &white);
  *recipe = (GstRawRecipe){ .black = black < white ? black : 0,
    .white = black < white ? white : gst_raw_info_full_scale (&frame->info),
    .gains = { settings->red_gain, 1, settings->blue_gain },
    .curve = gst_raw_develop_settings_curve (settings),
    .method = settings->method,
    .show_infrared = settings->rgbir_output == GST_RAW_RGBIR_OUTPUT_INFRARED };
  for (guint i = 0; i < 9; i++)
    recipe->matrix[i] = matrix->n ? matrix->values[i] : i % 4 == 0;
  for (guint c = 0; c < 3; c++)
    recipe->infrared_shares[c] = shares->n ? shares->values[c % shares->n] : 1;

  if (*settings->pattern) {
    gst_raw_info_set_tile (&frame->info, settings->pattern);
    frame->info.mosaic = GST_RAW_MOSAIC_RGBIR;
  }
}
