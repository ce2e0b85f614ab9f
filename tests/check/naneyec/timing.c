/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Expected values are from the NanEyeC datasheet, or seen on real hosts. */

#include "sensors/naneyec/timing.h"

#include <gst/check/gstcheck.h>
#include <math.h>

GST_START_TEST (test_reset_values_have_the_datasheet_fields)
{
  const GstAmsNaneyecState reset = { { 0x8095, 0x035A } };
  const guint defaults[][2] = { { GST_AMS_NANEYEC_ROWS_IN_RESET, 0x80 },
    { GST_AMS_NANEYEC_VRST_PIX, 2 }, { GST_AMS_NANEYEC_RAMP_GAIN, 1 },
    { GST_AMS_NANEYEC_OFFSET_RAMP, 1 }, { GST_AMS_NANEYEC_OUTPUT_CURR, 1 },
    { GST_AMS_NANEYEC_ROWS_DELAY, 0 },
    { GST_AMS_NANEYEC_BIAS_CURR_INCREASE, 0 }, { GST_AMS_NANEYEC_CDS_GAIN, 1 },
    { GST_AMS_NANEYEC_OUTPUT_MODE, 1 }, { GST_AMS_NANEYEC_MCLK_MODE, 1 },
    { GST_AMS_NANEYEC_VREF, 1 }, { GST_AMS_NANEYEC_CVC_CURR, 2 },
    { GST_AMS_NANEYEC_IDLE_MODE, 1 }, { GST_AMS_NANEYEC_HIGH_SPEED, 0 } };
  GstAmsNaneyecState built = { { 0xFFFF, 0xFFFF } };

  for (guint i = 0; i < G_N_ELEMENTS (defaults); i++) {
    assert_equals_int (gst_ams_naneyec_get (&reset, defaults[i][0]),
        defaults[i][1]);
    gst_ams_naneyec_set (&built, defaults[i][0], defaults[i][1]);
  }
  assert_equals_int (built.config[0], 0x8095);
  assert_equals_int (built.config[1], 0x035A);
}
GST_END_TEST

GST_START_TEST (test_writes_are_those_of_a_real_host)
{
  guint8 bytes[GST_AMS_NANEYEC_WRITE_BYTES];

  gst_ams_naneyec_encode_write (0, 0x969D, bytes);
  assert_equals_int (GST_READ_UINT24_BE (bytes), 0x912D3A);
  gst_ams_naneyec_encode_write (1, 0x0065, bytes);
  assert_equals_int (GST_READ_UINT24_BE (bytes), 0x9200CA);
}
GST_END_TEST

GST_START_TEST (test_frame_rates_of_table_21)
{
  const guint rows[][3] = { { 49, 0x00, 38 }, { 25, 0x40, 19 }, { 12, 0x80, 9 },
    { 63, 0x01, 49 }, { 31, 0x41, 24 }, { 16, 0x81, 12 } };

  assert_equals_int (gst_ams_naneyec_frame_pp (0), 106928);
  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    GstAmsNaneyecClocking clocking = { .main_clock_mhz = rows[i][0] };
    GstAmsNaneyecState state = { 0 };

    gst_ams_naneyec_use_main_clocks (&clocking);
    gst_ams_naneyec_set_rate (&state, &clocking, rows[i][2]);
    assert_equals_int (state.config[1], rows[i][1]);
    fail_unless (fabs (gst_ams_naneyec_get_rate (&state) - rows[i][2]) < 0.6);
  }
}
GST_END_TEST

GST_START_TEST (test_exposure_by_equation_2)
{
  /* 12 MHz makes a pixel period one microsecond. */
  GstAmsNaneyecState state = { { 0x8095, 0x035A }, 12000000 };

  assert_equals_float (gst_ams_naneyec_get_exposure (&state).time_us,
      106928 - 258 * 328 - 656);
  gst_ams_naneyec_set_exposure (&state, &(GstAmsExposure){ 1, 0.1, 1 }, TRUE);
  assert_equals_int (state.config[0] >> 8, 159);
  assert_equals_float (gst_ams_naneyec_get_exposure (&state).time_us, 1312);
  assert_equals_float (gst_ams_naneyec_get_exposure (&state).analogue_gain,
      0.8);

  /* The longest exposure of table 1, 261 ms, needs the slowest clock. */
  state.clock_hz = 12300000;
  gst_ams_naneyec_set (&state, GST_AMS_NANEYEC_ROWS_DELAY, 31);
  gst_ams_naneyec_set_exposure (&state, &(GstAmsExposure){ 1e9, 100, 1 }, TRUE);
  assert_equals_int ((gint) gst_ams_naneyec_get_exposure (&state).time_us /
          1000,
      261);
  assert_equals_int (state.config[0] & 0x30, 0x30);
  assert_equals_int (state.config[1] & 0x200, 0x200);
}
GST_END_TEST

GST_START_TEST (test_every_offered_rate_is_met_near_a_main_clock)
{
  GstAmsNaneyecClocking clocking = { .trimmable = TRUE, .rows_delay = -1 };
  GstAmsMode mode = { 0 };

  gst_ams_naneyec_use_main_clocks (&clocking);
  gst_ams_naneyec_get_rates (&clocking, &mode);
  assert_equals_int (mode.max_rate.n, 49 * mode.max_rate.d);
  fail_unless (mode.min_rate.n < 4 * mode.min_rate.d);
  for (guint tenths = 39; tenths <= 490; tenths++) {
    GstAmsNaneyecState state = { 0 };

    gst_ams_naneyec_set_rate (&state, &clocking, tenths / 10.0);
    fail_unless (fabs (gst_ams_naneyec_get_rate (&state) * 10 - tenths) < 1e-3);
    fail_unless (fabs ((gdouble) state.clock_hz /
                         gst_ams_naneyec_get_main_clock_hz (&state) -
                     1) < 0.052);
  }
}
GST_END_TEST

/* The shortest exposure is 1312 pixel periods, and a delay adds to it. */
GST_START_TEST (test_usual_rates_keep_short_exposures)
{
  static const guint rates[] = { 10, 12, 20, 24, 25, 40, 48 };
  GstAmsNaneyecClocking clocking = { .trimmable = TRUE, .rows_delay = -1 };

  gst_ams_naneyec_use_main_clocks (&clocking);
  for (guint i = 0; i < G_N_ELEMENTS (rates); i++) {
    GstAmsNaneyecState state = { 0 };

    gst_ams_naneyec_set_rate (&state, &clocking, rates[i]);
    assert_equals_int (gst_ams_naneyec_get (&state, GST_AMS_NANEYEC_ROWS_DELAY),
        0);
  }
}
GST_END_TEST

static Suite *
naneyec_timing_suite (void)
{
  Suite *suite = suite_create ("naneyec-timing");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_reset_values_have_the_datasheet_fields);
  tcase_add_test (tc, test_writes_are_those_of_a_real_host);
  tcase_add_test (tc, test_frame_rates_of_table_21);
  tcase_add_test (tc, test_exposure_by_equation_2);
  tcase_add_test (tc, test_every_offered_rate_is_met_near_a_main_clock);
  tcase_add_test (tc, test_usual_rates_keep_short_exposures);
  return suite;
}

GST_CHECK_MAIN (naneyec_timing)
