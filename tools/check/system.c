/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "system.h"

#include <fcntl.h>
#include <grp.h>
#include <gst/gst.h>
#include <linux/media.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#define MAX_ENTITIES 1024

static void
add_versions (GString *text)
{
  g_autoptr (GstPlugin) plugin =
      gst_registry_find_plugin (gst_registry_get (), "ams");
  g_autofree gchar *gstreamer = gst_version_string ();
  g_autofree gchar *os = g_get_os_info (G_OS_INFO_KEY_PRETTY_NAME);
  g_autofree gchar *board = NULL;
  struct utsname kernel;

  if (g_file_get_contents ("/proc/device-tree/model", &board, NULL, NULL))
    g_string_append_printf (text, "Board: %s\n", board);
  if (uname (&kernel) == 0)
    g_string_append_printf (text, "Kernel: %s %s on %s\n", kernel.sysname,
        kernel.release, kernel.machine);
  g_string_append_printf (text,
      "System: %s\nSoftware: gst-ams-check " VERSION ", ams plugin %s, %s, "
      "GLib %u.%u.%u\n",
      os ? os : "unknown", plugin ? gst_plugin_get_version (plugin) : "missing",
      gstreamer, glib_major_version, glib_minor_version, glib_micro_version);
}

static gint
compare_paths (gconstpointer a, gconstpointer b)
{
  return strverscmp (*(gchar *const *) a, *(gchar *const *) b);
}

static GPtrArray *
list_nodes (const gchar *prefix)
{
  GPtrArray *paths = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GDir) dir = g_dir_open ("/dev", 0, NULL);
  const gchar *name;

  while (dir && (name = g_dir_read_name (dir))) {
    if (g_str_has_prefix (name, prefix))
      g_ptr_array_add (paths, g_strconcat ("/dev/", name, NULL));
  }
  g_ptr_array_sort (paths, compare_paths);
  return paths;
}

/* Returns how many there are, and counts those that we may not use. */
static guint
add_nodes (GString *text, const gchar *prefix, guint *n_forbidden)
{
  g_autoptr (GPtrArray) paths = list_nodes (prefix);

  g_string_append_printf (text, "/dev/%s*:%s", prefix,
      paths->len ? "" : " none");
  for (guint i = 0; i < paths->len; i++) {
    const gchar *path = paths->pdata[i];
    const struct group *group;
    struct stat status;

    g_string_append_printf (text, " %s", path + strlen ("/dev/"));
    if (access (path, R_OK | W_OK) == 0)
      continue;
    group = stat (path, &status) == 0 ? getgrgid (status.st_gid) : NULL;
    g_string_append_printf (text, " (no permission; group %s)",
        group ? group->gr_name : "unknown");
    if (n_forbidden)
      ++*n_forbidden;
  }
  g_string_append_c (text, '\n');
  return paths->len;
}

static void
add_links (GString *text, gint fd, const struct media_entity_desc *entity)
{
  g_autofree struct media_link_desc *links =
      g_new0 (struct media_link_desc, entity->links);
  struct media_links_enum request = { .entity = entity->id, .links = links };

  if (entity->links == 0 || ioctl (fd, MEDIA_IOC_ENUM_LINKS, &request) != 0)
    return;
  for (guint i = 0; i < entity->links; i++) {
    struct media_entity_desc sink = { .id = links[i].sink.entity };

    if (ioctl (fd, MEDIA_IOC_ENUM_ENTITIES, &sink) == 0)
      g_string_append_printf (text, "Link '%.32s':%u -> '%.32s':%u%s\n",
          entity->name, links[i].source.index, sink.name, links[i].sink.index,
          links[i].flags & MEDIA_LNK_FL_ENABLED ? ", enabled" : "");
  }
}

/* MEDIA_IOC_G_TOPOLOGY has no pad indices in the Jetson kit's kernel. */
static void
add_graph (CheckSystem *system, gint fd)
{
  struct media_entity_desc entity = { .id = MEDIA_ENT_ID_FLAG_NEXT };

  for (guint i = 0;
       i < MAX_ENTITIES && ioctl (fd, MEDIA_IOC_ENUM_ENTITIES, &entity) == 0;
       i++) {
    gboolean is_sensor = entity.type == MEDIA_ENT_F_CAM_SENSOR;

    system->n_sensor_entities += is_sensor;
    g_string_append_printf (system->devices, "  %s '%.32s'\n",
        is_sensor ? "sensor" : "entity", entity.name);
    add_links (system->links, fd, &entity);
    entity.id |= MEDIA_ENT_ID_FLAG_NEXT;
  }
}

static void
add_receivers (CheckSystem *system)
{
  g_autoptr (GPtrArray) paths = list_nodes ("media");

  for (guint i = 0; i < paths->len; i++) {
    const gchar *path = paths->pdata[i];
    gint fd = open (path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    struct media_device_info info = { 0 };

    if (fd < 0)
      continue;
    ioctl (fd, MEDIA_IOC_DEVICE_INFO, &info);
    system->n_receivers++;
    g_string_append_printf (system->devices,
        "Receiver %s: driver '%.16s', model '%.32s'\n", path, info.driver,
        info.model);
    add_graph (system, fd);
    close (fd);
  }
}

CheckSystem *
check_system_survey (void)
{
  CheckSystem *system = g_new0 (CheckSystem, 1);
  GString *devices = system->devices = g_string_new (NULL);

  system->versions = g_string_new (NULL);
  system->links = g_string_new (NULL);
  add_versions (system->versions);
  add_nodes (devices, "media", &system->n_forbidden_nodes);
  add_nodes (devices, "video", &system->n_forbidden_nodes);
  add_nodes (devices, "v4l-subdev", &system->n_forbidden_nodes);
  add_nodes (devices, "i2c-", NULL);
  add_nodes (devices, "gpiochip", NULL);
  system->has_spi = add_nodes (devices, "spidev", NULL) > 0;
  system->has_serial_port = add_nodes (devices, "ttyACM", NULL) > 0;
  add_receivers (system);
  return system;
}

void
check_system_free (CheckSystem *system)
{
  g_string_free (system->versions, TRUE);
  g_string_free (system->devices, TRUE);
  g_string_free (system->links, TRUE);
  g_free (system);
}

static const gchar *
advise_on_mira (const CheckSystem *system)
{
  if (system->n_forbidden_nodes > 0)
    return "you may not open some nodes. Join their group, and log in again.";
  if (system->n_receivers == 0)
    return "no camera receiver is active. Load the sensor's device tree "
           "overlay, and reboot. For a frame grabber, name the source and its "
           "device=/dev/videoN.";
  if (system->n_sensor_entities == 0)
    return "no receiver has a sensor, so its driver is missing or got no "
           "answer. Read dmesg, and check the overlay and, with the power off, "
           "the cable.";
  return "no sensor above has a Mira's driver. If one stands in for it, name "
         "the source, its device=/dev/videoN and its control.";
}

gchar *
check_system_advise (const CheckSystem *system)
{
  return g_strdup_printf ("- For a Mira: %s\n- For a NanEyeC on SPI: %s\n%s"
                          "- To try the check without hardware: "
                          "gst-ams-check-1.0 mira220src device=emulator\n",
      advise_on_mira (system),
      system->has_spi ? "it cannot be detected, so name it: gst-ams-check-1.0 "
                        "naneyecsrc device=/dev/spidevB.C"
                      : "enable SPI first, on a Raspberry Pi with "
                        "dtparam=spi=on.",
      system->has_serial_port
          ? "- For a NanEyeC on a Teensy: gst-ams-check-1.0 "
            "naneyecsrc device=usb:teensy\n"
          : "");
}
