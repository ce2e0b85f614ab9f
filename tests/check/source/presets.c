/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Saving and loading a preset restores every setting of the elements that are
 * not sources. */

#include <gst/check/gstcheck.h>

static const gchar *const elements[] = { "rawsensorparse", "seimdepay",
  "naneyelvdsdepay", "miralvdsdepay", "csi2depay", "rawunpack", "rawblc",
  "rawdpc", "rawhistogram", "rawhistogramoverlay", "rawflatfield",
  "rawcalibrate", "rawdevelop" };

static gboolean
is_setting (const GParamSpec *pspec)
{
  const gchar *owner = g_type_name (pspec->owner_type);

  return (pspec->flags & G_PARAM_WRITABLE) &&
      !g_str_has_prefix (owner, "GstBase") && !g_str_equal (owner, "GstObject");
}

/* A value that is not the default. */
static gchar *
make_up_value (const GParamSpec *pspec)
{
  if (G_IS_PARAM_SPEC_BOOLEAN (pspec))
    return g_strdup (
        G_PARAM_SPEC_BOOLEAN (pspec)->default_value ? "false" : "true");
  if (G_IS_PARAM_SPEC_ENUM (pspec))
    return g_strdup (G_PARAM_SPEC_ENUM (pspec)->default_value ? "0" : "1");
  if (G_IS_PARAM_SPEC_UINT (pspec))
    return g_strdup_printf ("%u", G_PARAM_SPEC_UINT (pspec)->maximum);
  if (G_IS_PARAM_SPEC_STRING (pspec))
    return g_strdup ("my files/n\\é;1.pgm");
  if (G_IS_PARAM_SPEC_DOUBLE (pspec))
    return g_strdup ("4.1");
  return g_strdup (pspec->value_type == GST_TYPE_ARRAY ? "<1,0,2,1>" : "3");
}

static gchar *
get_as_text (GstElement *element, const gchar *name)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (G_OBJECT (element), name, &value);
  /* An empty string means the same as none. */
  if (G_VALUE_HOLDS_STRING (&value))
    return g_strconcat ("", g_value_get_string (&value), NULL);
  return gst_value_serialize (&value);
}

static GPtrArray *
list_settings (GstElement *element)
{
  GPtrArray *settings = g_ptr_array_new ();
  guint n;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &n);

  for (guint i = 0; i < n; i++) {
    if (is_setting (pspecs[i]))
      g_ptr_array_add (settings, pspecs[i]);
  }
  fail_unless (settings->len > 0);
  return settings;
}

static void
change_every_setting (GstElement *element)
{
  g_autoptr (GPtrArray) settings = list_settings (element);
  g_autoptr (GstElement) fresh =
      gst_element_factory_create (gst_element_get_factory (element), NULL);

  for (guint i = 0; i < settings->len; i++) {
    const GParamSpec *pspec = settings->pdata[i];
    g_autofree gchar *value = make_up_value (pspec);
    g_autofree gchar *before = get_as_text (fresh, pspec->name);
    g_autofree gchar *after = NULL;

    gst_util_set_object_arg (G_OBJECT (element), pspec->name, value);
    after = get_as_text (element, pspec->name);
    fail_if (g_str_equal (before, after), "%s is unchanged", pspec->name);
  }
}

static void
assert_preset_carries_settings (GstElement *from, GstElement *to)
{
  g_autoptr (GPtrArray) settings = list_settings (from);

  fail_unless (gst_preset_save_preset (GST_PRESET (from), "bench"));
  fail_unless (gst_preset_load_preset (GST_PRESET (to), "bench"));
  fail_unless (gst_preset_delete_preset (GST_PRESET (from), "bench"));
  for (guint i = 0; i < settings->len; i++) {
    const gchar *name = g_param_spec_get_name (settings->pdata[i]);
    g_autofree gchar *saved = get_as_text (from, name);
    g_autofree gchar *loaded = get_as_text (to, name);

    fail_unless (g_str_equal (saved, loaded), "%s: %s is \"%s\", not \"%s\"",
        GST_OBJECT_NAME (to), name, loaded, saved);
  }
}

GST_START_TEST (test_restores_changed_settings)
{
  g_autoptr (GstElement) changed =
      gst_element_factory_make (elements[__i__], NULL);
  g_autoptr (GstElement) fresh =
      gst_element_factory_make (elements[__i__], NULL);

  change_every_setting (changed);
  assert_preset_carries_settings (changed, fresh);
}
GST_END_TEST

GST_START_TEST (test_restores_defaults)
{
  g_autoptr (GstElement) changed =
      gst_element_factory_make (elements[__i__], NULL);
  g_autoptr (GstElement) fresh =
      gst_element_factory_make (elements[__i__], NULL);

  change_every_setting (changed);
  assert_preset_carries_settings (fresh, changed);
}
GST_END_TEST

static Suite *
presets_suite (void)
{
  Suite *suite = suite_create ("presets");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_restores_changed_settings, 0,
      G_N_ELEMENTS (elements));
  tcase_add_loop_test (tcase, test_restores_defaults, 0,
      G_N_ELEMENTS (elements));
  return suite;
}

GST_CHECK_MAIN (presets);
