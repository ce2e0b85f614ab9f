/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "diagnostics.h"
#include "valuetext.h"

#define MAX_STRUCTURES 64
#define MAX_FIELDS 1024
#define MAX_NAME_SIZE 256

static void
put_status (GByteArray *out, const GstStructure *s, const gchar *hardware_id,
    const gchar **left_out)
{
  g_autoptr (GPtrArray) texts = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GString) types = g_string_new (NULL);

  for (gint i = 0; i < gst_structure_n_fields (s); i++) {
    const gchar *name = gst_structure_nth_field_name (s, i);
    const GValue *value = gst_structure_get_value (s, name);
    gchar *text = NULL;

    if (i < MAX_FIELDS && strlen (name) <= MAX_NAME_SIZE &&
        g_utf8_validate (name, -1, NULL))
      text = ros_value_to_text (value);
    if (!text) {
      *left_out = name;
      continue;
    }
    g_ptr_array_add (texts, g_strdup (name));
    g_ptr_array_add (texts, text);
    if (types->len > 0)
      g_string_append_c (types, ' ');
    g_string_append (types, G_VALUE_TYPE_NAME (value));
  }

  mcap_put_uint (out, 0, 1); /* the level: OK */
  cdr_put_string (out, gst_structure_get_name (s));
  cdr_put_string (out, types->str);
  cdr_put_string (out, hardware_id);
  cdr_put_uint32 (out, texts->len / 2);
  for (guint i = 0; i < texts->len; i++)
    cdr_put_string (out, texts->pdata[i]);
}

GByteArray *
ros_diagnostics_serialize (const GPtrArray *structures, guint64 stamp_ns,
    const gchar *frame_id, const gchar **left_out)
{
  GByteArray *out = cdr_message_new ();
  guint n = MIN (structures->len, MAX_STRUCTURES);

  if (n < structures->len)
    *left_out = gst_structure_get_name (structures->pdata[n]);
  cdr_put_header (out, stamp_ns, frame_id);
  cdr_put_uint32 (out, n);
  for (guint i = 0; i < n; i++)
    put_status (out, structures->pdata[i], frame_id, left_out);
  return out;
}

static GstStructure *
take_status (CdrReader *reader)
{
  g_autoptr (GstStructure) s = NULL;
  g_autofree gchar *name = NULL, *type_list = NULL;
  g_auto (GStrv) types = NULL;
  guint32 n_fields;

  cdr_take_uint8 (reader);
  name = mcap_cursor_to_text (cdr_take_string (reader), MAX_NAME_SIZE);
  type_list =
      mcap_cursor_to_text (cdr_take_string (reader), ROS_MAX_VALUE_SIZE);
  cdr_take_string (reader);
  n_fields = cdr_take_uint32 (reader);
  if (!name || !type_list || n_fields > MAX_FIELDS ||
      !g_ascii_isalpha (name[0]) ||
      name[strspn (name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS)] != '\0')
    return NULL;
  types = g_strsplit (type_list, " ", MAX_FIELDS);
  if (g_strv_length (types) != n_fields)
    return NULL;

  s = gst_structure_new_empty (name);
  for (guint i = 0; i < n_fields; i++) {
    g_autofree gchar *key =
        mcap_cursor_to_text (cdr_take_string (reader), MAX_NAME_SIZE);
    g_autofree gchar *text =
        mcap_cursor_to_text (cdr_take_string (reader), ROS_MAX_VALUE_SIZE);
    GValue value = G_VALUE_INIT;

    if (!key || !text)
      return NULL;
    ros_value_from_text (&value, g_type_from_name (types[i]), text);
    gst_structure_take_value (s, key, &value);
  }
  return g_steal_pointer (&s);
}

GPtrArray *
ros_diagnostics_parse (CdrReader reader, guint64 *stamp_ns)
{
  g_autoptr (GPtrArray) structures =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_structure_free);
  guint32 n;

  *stamp_ns = cdr_take_header (&reader);
  n = cdr_take_uint32 (&reader);
  if (n > MAX_STRUCTURES)
    return NULL;
  for (guint i = 0; i < n; i++) {
    GstStructure *s = take_status (&reader);

    if (!s)
      return NULL;
    g_ptr_array_add (structures, s);
  }
  return reader.cursor.failed ? NULL : g_steal_pointer (&structures);
}
