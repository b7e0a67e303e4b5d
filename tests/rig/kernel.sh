#!/bin/bash
# kernel.sh FOLDER: puts Debian's kernel and the modules that the guest loads in FOLDER, unless they
# are there. This is the only step of the rig that uses the network.
set -euo pipefail
folder=$(realpath -m "$1")
[ ! -e "$folder/vmlinuz" ] || exit 0

# Old package lists name a kernel that is no longer served.
[ "$(id -u)" != 0 ] || timeout 300 apt-get update -qq || true
package=$(apt-cache depends linux-image-amd64 | awk '/Depends: linux-image/ && !seen++ { print $2 }')
[ -n "$package" ] || { echo "apt does not know linux-image-amd64: run apt-get update" >&2 && exit 1; }
rm -rf "$folder"
mkdir -p "$folder/package" "$folder/modules"
cd "$folder/package"
timeout 600 apt-get -qq -o Acquire::Retries=3 -o APT::Sandbox::User="$(id -un)" download "$package"
dpkg-deb --fsys-tarfile ./*.deb |
    tar -x --wildcards '*/vmlinuz*' '*/drivers/usb/*' '*/drivers/media/mc/*' '*/kernel/sound/*'
find . -name '*.ko.xz' -exec xz -d {} +

# Each module after those that it needs.
add_module() {
    local file needed
    [ ! -e "../modules/$1.ko" ] || return 0
    file=$(find . -name "${1//[-_]/[-_]}.ko")
    for needed in $(tr '\0' '\n' <"$file" | sed -n 's/^depends=//p' | tr , ' '); do
        add_module "$needed"
    done
    cp "$file" "../modules/$1.ko"
    echo "$1" >>../modules/order
}
for module in xhci-pci ftdi_sio snd-usb-audio; do add_module "$module"; done

mv "$(find . -type f -name 'vmlinuz*')" ../vmlinuz
cd ..
rm -rf package
