/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "messages.h"

#define MAX_MESSAGES 30

void
tune_messages_add (JsonArray *messages, const gchar *element,
    const gchar *level, const gchar *format, ...)
{
  guint n = json_array_get_length (messages);
  JsonObject *message = json_object_new ();
  g_autofree gchar *text = NULL, *valid = NULL;
  va_list arguments;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  valid = g_utf8_make_valid (text, -1);
  g_printerr ("%s: %s\n", *element ? element : level, valid);

  json_object_set_int_member (message, "id",
      n == 0
          ? 1
          : json_object_get_int_member (json_array_get_object_element (messages,
                                            n - 1),
                "id") +
              1);
  json_object_set_string_member (message, "element", element);
  json_object_set_string_member (message, "level", level);
  json_object_set_string_member (message, "text", valid);
  json_array_add_object_element (messages, message);
  if (n == MAX_MESSAGES)
    json_array_remove_element (messages, 0);
}

void
tune_messages_add_from_bus (JsonArray *messages, const gchar *element,
    GstMessage *message)
{
  gboolean is_error = GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR;
  g_autoptr (GError) error = NULL;

  if (is_error)
    gst_message_parse_error (message, &error, NULL);
  else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING)
    gst_message_parse_warning (message, &error, NULL);
  if (error)
    tune_messages_add (messages, element, is_error ? "error" : "warning", "%s",
        error->message);
}
