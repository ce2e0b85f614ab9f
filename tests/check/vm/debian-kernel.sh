# shellcheck shell=sh
# For scripts that need Debian's kernel. Its packages are downloaded once, and
# unpacked under $VM_KERNEL_CACHE.

PATH=$PATH:/usr/sbin:/sbin
cache=${VM_KERNEL_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/gst-plugins-ams/kernel}

skip() {
  echo "Skipped: $1"
  exit 77
}

# Usage: need PACKAGES TOOL...
need() {
  packages=$1
  shift
  for tool; do
    command -v "$tool" >/dev/null || skip "install $packages; $tool is missing."
  done
}

# Usage: download [APT OPTION...] PACKAGE..., into the current folder
download() {
  apt-get -qq download "$@" 2>download.log ||
    skip "cannot download $*: $(cat download.log)"
}

# Usage: once FOLDER FUNCTION
# Has FUNCTION fill the current folder, and makes that FOLDER.
once() {
  (
    flock 9
    [ ! -e "$1" ] || exit 0
    rm -rf "$1.new"
    mkdir "$1.new"
    cd "$1.new"
    "$2"
    rm -f ./*.deb download.log
    mv "$1.new" "$1"
  ) 9>"$1.lock"
}

unpack_image() {
  download "linux-image-$release"
  dpkg-deb -x ./*.deb .
  [ -e lib ] || ln -s usr/lib lib
  depmod -b . "$release"
}

[ "$(uname -m)" = x86_64 ] || skip "the guest needs an x86-64 host."
need "apt and kmod" apt-get dpkg-deb modprobe depmod

# Debian 12 has Linux 6.12 beside its own, and Debian 13 has it as its own.
release=$(apt-cache depends linux-image-6.12-amd64 linux-image-amd64 2>/dev/null |
  sed -n 's/.*Depends: linux-image-\(6\.12\..*\)/\1/p' | head -n 1)
[ -n "$release" ] || skip "apt does not know Debian's Linux 6.12."
kernel=$cache/$release
mkdir -p "$kernel"
