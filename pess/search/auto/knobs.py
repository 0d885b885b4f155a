import os
K = dict(eta=3.5, grow=3, first=20000, len=1.0, md=1.6, steps=12000, T=0.03, jam=0.12, knead=3, fine=3)
K.update(eval("dict(%s)" % os.environ.get("KN", "")))
