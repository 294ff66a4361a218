# conda gives Python alone. It cannot pass --no-deps, without which pip would put pyIDI's desktop
# OpenCV on top of the headless one in the lock. So, in the activated environment:
#   pip install --no-deps -r requirements.lock
#   pip install --no-deps --no-build-isolation --editable .
name: prank
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
