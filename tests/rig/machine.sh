# shellcheck shell=bash
# A virtual machine with pagerbench in it, and no network. Its sound card plays to multimon-ng, whose
# output comes back on its serial adapter. Needs tests/support/lib.sh.

RIG=$PB_SOURCE/tests/rig
KERNEL=$PB_BUILD/rig-kernel
DEADLINE_S=180 # for any one step
CARD=usb-audio,id=card,audiodev=air,buffer=49152
ADAPTER=usb-serial,id=adapter,chardev=pager,always-plugged=on

# The program and every library that it loads.
install_program() {
    local library
    install -D "$1" "root/bin/$(basename "$1")"
    for library in $(ldd "$1" 2>/dev/null | grep -o '/[^ ]*'); do
        install -D "$library" "root$library"
    done
}

make_initramfs() {
    mkdir -p root/{bench,dev,etc,proc,sys,tmp}
    install_program "$(command -v busybox)"
    install_program "$PB_BUILD/pagerbench"
    install "$RIG/init.sh" root/init
    cp -r "$KERNEL/modules" root
    cp "$RIG"/*.yaml root/bench
    echo 'guest:x:1000:1000::/:/bin/sh' >root/etc/passwd
    chmod -R a+rX root
    (cd root && find . | cpio -o -H newc --quiet) >initramfs
}

answered() {
    kill -0 "$QEMU" || fail "QEMU has stopped: $(tail -n 20 qemu.log boot.log)"
    tail -c +$((ANSWERS_READ + 1)) shell.out >answer
    grep -q '^status [0-9]*$' answer && [ -z "$(tail -c 1 answer)" ]
}

# Waits for the command under way, and leaves its output in the files out and err.
guest_ends() {
    wait_for "$DEADLINE_S" answered
    ANSWERS_READ=$((ANSWERS_READ + $(stat -c %s answer)))
    sed -n 's/^out //p' answer >out
    sed -n 's/^err //p' answer >err
    [ "$(tail -n 1 answer)" = "status $1" ] || fail "not status $1: $(tail -n 30 answer heard)"
}

guest_starts() {
    echo "$1" >&"$SHELL_IN"
}

# guest STATUS COMMAND
guest() {
    guest_starts "$2"
    guest_ends "$1"
}

# guest_waits_for CONDITION
guest_waits_for() {
    guest 0 "timeout 60 sh -c 'until $1; do sleep 0.2; done'"
}

fetch() {
    guest 0 "tar -c $1 | gzip -1 | base64"
    base64 -d out | tar -xz
}

unplug() {
    echo "device_del $1" >&"$MONITOR_IN"
}

plug() {
    echo "device_add $1" >&"$MONITOR_IN"
}

boot() {
    bash "$RIG/kernel.sh" "$KERNEL"
    make_initramfs
    mkfifo air pager.in shell.in monitor.in
    touch pager.out shell.out monitor.out heard
    # Held open, so that the pipes outlive a device that is unplugged.
    exec {SHELL_IN}<>shell.in {MONITOR_IN}<>monitor.in
    multimon-ng -q -c -a POCSAG1200 -t raw - <>air >>heard &
    tail -f -s 0.1 heard 1<>pager.in &
    timeout 1200 qemu-system-x86_64 -accel tcg -cpu max -m 512 -nodefaults -nic none -display none \
        -no-reboot -kernel "$KERNEL/vmlinuz" -initrd initramfs \
        -append 'console=ttyS0 quiet panic=-1 mitigations=off cryptomgr.notests' \
        -serial file:boot.log -serial pipe:shell -monitor pipe:monitor -device qemu-xhci \
        -audiodev wav,id=air,path=air,out.frequency=22050,out.channels=1 -device "$CARD" \
        -chardev pipe,id=pager,path=pager -device "$ADAPTER" >qemu.log 2>&1 &
    QEMU=$!
    ANSWERS_READ=0
    guest_ends 0
}
